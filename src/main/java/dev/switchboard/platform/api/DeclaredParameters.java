package dev.switchboard.platform.api;

import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerRequestFilter;
import jakarta.ws.rs.container.DynamicFeature;
import jakarta.ws.rs.container.ResourceInfo;
import jakarta.ws.rs.core.FeatureContext;
import jakarta.ws.rs.ext.Provider;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Parameter;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Makes each method of the API refuse a query parameter that it does not declare. The filters are
 * attached at start-up, so webhooks and console pages, which accept any parameter, run none.
 */
@Provider
public final class DeclaredParameters implements DynamicFeature {
  private record Filter(List<String> declared) implements ContainerRequestFilter {
    @Override
    public void filter(ContainerRequestContext request) {
      request
          .getUriInfo()
          .getQueryParameters()
          .forEach(
              (name, values) ->
                  values.forEach(value -> RequestParameters.checkDeclared(name, value, declared)));
    }
  }

  @Override
  public void configure(ResourceInfo resource, FeatureContext context) {
    Path path = resource.getResourceClass().getAnnotation(Path.class);
    if (path != null && path.value().startsWith("/api/")) {
      context.register(
          new Filter(
              Arrays.stream(resource.getResourceMethod().getParameters())
                  .flatMap(DeclaredParameters::queryNames)
                  .toList()));
    }
  }

  private static Stream<String> queryNames(Parameter parameter) {
    Stream<AnnotatedElement> elements =
        parameter.isAnnotationPresent(BeanParam.class)
            ? Arrays.stream(parameter.getType().getDeclaredFields())
            : Stream.of(parameter);
    return elements
        .filter(element -> element.isAnnotationPresent(QueryParam.class))
        .map(element -> element.getAnnotation(QueryParam.class).value());
  }
}
