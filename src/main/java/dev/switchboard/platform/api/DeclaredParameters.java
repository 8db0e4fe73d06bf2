package dev.switchboard.platform.api;

import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.container.ResourceInfo;
import jakarta.ws.rs.core.UriInfo;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Parameter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jboss.resteasy.reactive.server.ServerRequestFilter;

/** Refuses, for every resource method, a query parameter that the method does not declare. */
public final class DeclaredParameters {
  @ServerRequestFilter
  public void check(UriInfo uri, ResourceInfo resource) {
    Map<String, List<String>> query = uri.getQueryParameters();
    if (!query.isEmpty()) {
      RequestParameters.allowOnly(
          query.entrySet().stream()
              .flatMap(one -> one.getValue().stream().map(value -> Map.entry(one.getKey(), value)))
              .toList(),
          Arrays.stream(resource.getResourceMethod().getParameters())
              .flatMap(DeclaredParameters::names)
              .toArray(String[]::new));
    }
  }

  private static Stream<String> names(Parameter parameter) {
    Stream<AnnotatedElement> places =
        parameter.isAnnotationPresent(BeanParam.class)
            ? Arrays.stream(parameter.getType().getDeclaredFields())
            : Stream.of(parameter);
    return places
        .filter(place -> place.isAnnotationPresent(QueryParam.class))
        .map(place -> place.getAnnotation(QueryParam.class).value());
  }
}
