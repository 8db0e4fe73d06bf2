package dev.switchboard;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.switchboard.platform.api.Problem;
import jakarta.ws.rs.Path;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final String ROOT = "dev.switchboard.";
  private static final JavaClasses SOURCE =
      new ClassFileImporter()
          .withImportOption(location -> !location.contains("/test-classes/"))
          .importPackages("dev.switchboard");

  /** A package may use only those that follow it. */
  private static final List<String> LAYERS =
      List.of(
          "app",
          "console",
          "operations",
          "provider",
          "stub",
          "outbound",
          "inbound",
          "conversation",
          "contact",
          "bus",
          "interpolation",
          "files",
          "channel",
          "profile",
          "platform",
          "message");

  @Test
  void everyClassIsInOneOfSixteenLayers() {
    assertThat(LAYERS).hasSizeLessThanOrEqualTo(16);
    classes().should().resideInAnyPackage(below(LAYERS)).check(SOURCE);
  }

  @Test
  void aLayerUsesOnlyLowerLayers() {
    List<String> upwards = new ArrayList<>();
    for (JavaClass user : SOURCE) {
      user.getDirectDependenciesFromSelf().stream()
          .map(use -> use.getTargetClass().getBaseComponentType())
          .filter(used -> used.getName().startsWith(ROOT) && layerOf(used) < layerOf(user))
          .forEach(used -> upwards.add(user.getName() + " uses " + used.getName()));
    }
    assertThat(new TreeSet<>(upwards)).isEmpty();
  }

  @Test
  void packagesHaveNoCycles() {
    slices().matching(ROOT + "(**)").should().beFreeOfCycles().check(SOURCE);
  }

  @Test
  void theVocabularyDependsOnNoFramework() {
    classes()
        .that()
        .resideInAPackage(ROOT + "message")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            ROOT + "message", "java..", "com.fasterxml.jackson.annotation", "org.jspecify..")
        .check(SOURCE);
  }

  @Test
  void aProviderUsesOnlyTheChannelInterfaceAndNoOtherProvider() {
    List<String> others = new ArrayList<>(LAYERS);
    others.removeAll(List.of("provider", "channel", "profile", "platform", "message"));
    others.addAll(List.of("platform.database", "platform.secrets"));
    noClasses()
        .that()
        .resideInAPackage(ROOT + "provider..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(below(others))
        .orShould()
        .dependOnClassesThat()
        .resideInAnyPackage("java.sql..", "jakarta.persistence..", "org.apache.kafka..")
        .check(SOURCE);
    slices().matching(ROOT + "provider.(*)..").should().notDependOnEachOther().check(SOURCE);
  }

  @Test
  void onlyTheDemoUsesAProvider() {
    noClasses()
        .that()
        .resideOutsideOfPackages(ROOT + "provider..", ROOT + "app.demo..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage(ROOT + "provider..")
        .check(SOURCE);
  }

  @Test
  void noClassOfTheCoreIsNamedAfterAProvider() {
    noClasses()
        .that()
        .resideOutsideOfPackages(ROOT + "provider..", ROOT + "app.demo..")
        .should()
        .haveNameMatching(".*" + providerNames().pattern() + ".*")
        .check(SOURCE);
  }

  @Test
  void aProvidersNameCountsOnlyAtTheStartOfAWord() {
    Predicate<String> mentions = atStartOfWord(Set.of("sms", "whatsapp")).asPredicate();
    assertThat(List.of("bus.WhatsAppMarkup", "isSms()", "MAX_SMS", "// by SMS", "\"whatsapp\""))
        .allMatch(mentions);
    assertThat(List.of("mechanisms", "Mechanisms", "MECHANISMS")).noneMatch(mentions);
  }

  /** ArchUnit sees no string, comment, template or style sheet, so this reads the files. */
  @Test
  void noFileOfTheCoreMentionsAProvider() throws IOException {
    Pattern providers = providerNames();
    List<String> mentions = new ArrayList<>();
    try (Stream<java.nio.file.Path> files = Files.walk(Paths.get("src/main"))) {
      for (java.nio.file.Path file : files.filter(Files::isRegularFile).toList()) {
        // Released migrations cannot be edited, and "email" is also a type of message.
        if (!file.toString().matches(".*(/provider/|/app/demo/|/db/migration/|/MessageType).*")) {
          Files.readAllLines(file).stream()
              .filter(providers.asPredicate())
              .forEach(line -> mentions.add(file + ": " + line.strip()));
        }
      }
    }
    assertThat(mentions).isEmpty();
  }

  @Test
  void resourcesHoldNoLogicThatOthersNeed() {
    noClasses()
        .that()
        .areAnnotatedWith(Path.class)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(ROOT + "platform.database..", "io.quarkus.hibernate.orm.panache..")
        .check(SOURCE);
    List<String> callers =
        SOURCE.stream()
            .filter(type -> type.isAnnotatedWith(Path.class))
            .flatMap(resource -> resource.getMethodCallsToSelf().stream())
            .filter(
                call ->
                    !call.getOriginOwner().getName().startsWith(call.getTargetOwner().getName()))
            .map(call -> call.getDescription())
            .toList();
    assertThat(callers).isEmpty();
  }

  @Test
  void theDomainChoosesNoHttpStatus() {
    noClasses()
        .that()
        .areNotAnnotatedWith(Path.class)
        .and()
        .resideOutsideOfPackages(
            ROOT + "*.api..",
            ROOT + "platform.security..",
            ROOT + "inbound.webhook..",
            ROOT + "console..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            Pattern.quote(Problem.class.getName())
                + "|jakarta.ws.rs.core.Response.*|.*RestResponse.*|jakarta.ws.rs.*Exception")
        .check(SOURCE);
  }

  @Test
  void theRoutingTableIsPure() {
    noClasses()
        .that()
        .resideInAPackage(ROOT + "conversation.routing")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.sql..", ROOT + "platform.database..", ROOT + "bus.outbox..")
        .orShould()
        .callMethod(Instant.class, "now")
        .check(SOURCE);
  }

  @Test
  void onlyOnePackageMakesHttpCalls() {
    noClasses()
        .that()
        .resideOutsideOfPackage(ROOT + "platform.http..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "org.apache.hc.client5.*|java.net.http.HttpClient|java.net.HttpURLConnection|io.vertx.core.http.HttpClient")
        .check(SOURCE);
  }

  @Test
  void everyPackageSaysWhatItDoes() {
    Set<String> silent = new TreeSet<>();
    for (JavaClass type : SOURCE) {
      String folder = type.getPackageName().replace('.', '/');
      if (!Files.exists(Paths.get("src/main/java", folder, "package-info.java"))) {
        silent.add(type.getPackageName());
      }
    }
    assertThat(silent).as("packages without a package-info.java").isEmpty();
  }

  @Test
  void onlyDifferentProvidersShareAClassName() {
    assertThat(
            SOURCE.stream()
                .filter(
                    type -> type.isTopLevelClass() && !type.getSimpleName().equals("package-info"))
                .collect(Collectors.groupingBy(JavaClass::getSimpleName))
                .values())
        .filteredOn(namesakes -> namesakes.size() > 1)
        .filteredOn(namesakes -> providersOf(namesakes.stream()).size() < namesakes.size())
        .isEmpty();
  }

  private static Pattern providerNames() {
    Set<String> names = providersOf(SOURCE.stream());
    assertThat(names).isNotEmpty();
    return atStartOfWord(names);
  }

  /** A capital letter after a small one also starts a word, as it does in a Java name. */
  private static Pattern atStartOfWord(Set<String> names) {
    return Pattern.compile(
        "(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))(?i:" + String.join("|", names) + ")");
  }

  private static Set<String> providersOf(Stream<JavaClass> types) {
    return types
        .map(JavaClass::getPackageName)
        .filter(name -> name.startsWith(ROOT + "provider."))
        .map(name -> name.split("\\.", -1)[3])
        .collect(Collectors.toSet());
  }

  private static int layerOf(JavaClass type) {
    return LAYERS.indexOf(type.getName().split("\\.", -1)[2]);
  }

  private static String[] below(List<String> packages) {
    return packages.stream().map(name -> ROOT + name + "..").toArray(String[]::new);
  }
}
