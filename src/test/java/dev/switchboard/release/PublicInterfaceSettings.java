package dev.switchboard.release;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.switchboard.harness.Node;
import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import io.smallrye.config.WithName;
import io.smallrye.config.WithParentName;
import java.io.IOException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeMap;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/**
 * Adds the settings of the built jar and their defaults. A setting gives the same lines whether
 * {@code application.properties}, a {@code ConfigProperty} or a {@code ConfigMapping} declares it.
 */
final class PublicInterfaceSettings {
  private PublicInterfaceSettings() {}

  static void addTo(PublicInterfaceFacts facts) throws IOException {
    String manual = Files.readString(Path.of("docs/settings.md"));
    Map<String, String> defaults = new TreeMap<>();
    try (JarFile jar = new JarFile(applicationJar().toFile())) {
      for (JavaClass type : new ClassFileImporter().importJar(jar)) {
        defaults.putAll(declaredBy(type));
      }
      // The file comes last because it overrides a default in the code.
      Properties file = new Properties();
      file.load(jar.getInputStream(jar.getEntry("application.properties")));
      file.stringPropertyNames()
          .forEach(name -> defaults.put(variable(name), file.getProperty(name)));
    }
    // Start-up derives these from the keys, and nobody sets them.
    defaults.keySet().removeIf(name -> name.startsWith("SWITCHBOARD_FORMER_"));
    defaults.forEach(
        (name, value) -> {
          // A library's setting counts only if Switchboard sets it and the manual offers it.
          if (name.startsWith("SWITCHBOARD_")
              || (!value.isEmpty() && manual.contains("`" + name + "`"))) {
            facts.add("setting", name);
            facts.add("setting", name, value.isEmpty() ? "has no default" : "default " + value);
          }
        });
  }

  /** Each variable with its default, which is empty if it has none. */
  static Map<String, String> declaredBy(JavaClass type) {
    Map<String, String> defaults = new TreeMap<>();
    if (type.isAnnotatedWith(ConfigMapping.class)) {
      addGroup(type.getAnnotationOfType(ConfigMapping.class).prefix(), type.reflect(), defaults);
    }
    Stream.concat(
            type.getFields().stream()
                .map(field -> field.tryGetAnnotationOfType(ConfigProperty.class)),
            type.getCodeUnits().stream()
                .flatMap(code -> code.getParameters().stream())
                .map(parameter -> parameter.tryGetAnnotationOfType(ConfigProperty.class)))
        .flatMap(Optional::stream)
        .forEach(
            property ->
                defaults.put(
                    variable(property.name()),
                    property.defaultValue().replace(ConfigProperty.UNCONFIGURED_VALUE, "")));
    return defaults;
  }

  /** SmallRye's own listing needs a bytecode library that only the build has. */
  private static void addGroup(String prefix, Class<?> group, Map<String, String> defaults) {
    for (Method method : group.getMethods()) {
      if (!Modifier.isAbstract(method.getModifiers()) || method.getName().equals("toString")) {
        continue;
      }
      WithName given = method.getAnnotation(WithName.class);
      String own =
          given == null
              ? method.getName().replaceAll("(?<=[a-z\\d])(?=[A-Z])", "-")
              : given.value();
      String name = method.isAnnotationPresent(WithParentName.class) ? prefix : prefix + "." + own;
      Type value =
          method.getGenericReturnType() instanceof ParameterizedType wrapper
              ? wrapper.getActualTypeArguments()[0]
              : method.getReturnType();
      if (value instanceof Class<?> nested
          && nested.isInterface()
          && nested.getName().startsWith("dev.switchboard.")) {
        addGroup(name, nested, defaults);
      } else {
        WithDefault fallback = method.getAnnotation(WithDefault.class);
        defaults.put(variable(name), fallback == null ? "" : fallback.value());
      }
    }
  }

  private static Path applicationJar() throws IOException {
    try (Stream<Path> jars = Files.list(Node.JAR.resolveSibling("app"))) {
      return jars.findFirst().orElseThrow();
    }
  }

  private static String variable(String property) {
    return property.toUpperCase(Locale.ROOT).replaceAll("\\W", "_");
  }
}
