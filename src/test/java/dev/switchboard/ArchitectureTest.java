package dev.switchboard;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.switchboard.conversation.routing.RoutingTable;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses SOURCE =
      new ClassFileImporter()
          .withImportOption(location -> !location.contains("/test-classes/"))
          .importPackages("dev.switchboard");

  @Test
  void packagesHaveNoCycles() {
    slices().matching("dev.switchboard.(**)").should().beFreeOfCycles().check(SOURCE);
    slices().matching("dev.switchboard.(*)..").should().beFreeOfCycles().check(SOURCE);
  }

  @Test
  void theVocabularyDependsOnNothing() {
    noClasses()
        .that()
        .resideInAPackage("dev.switchboard.message")
        .should()
        .dependOnClassesThat()
        .resideOutsideOfPackages(
            "dev.switchboard.message",
            "java..",
            "com.fasterxml.jackson.annotation",
            "org.jspecify..")
        .check(SOURCE);
  }

  @Test
  void channelsKnowNoSqlNoKafkaNoRoutingRuleAndNotEachOther() {
    noClasses()
        .that()
        .resideInAPackage("dev.switchboard.channel..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "java.sql..",
            "jakarta.persistence..",
            "org.apache.kafka..",
            "dev.switchboard.database..",
            "dev.switchboard.bus..")
        .orShould()
        .dependOnClassesThat()
        .areAssignableTo(RoutingTable.class)
        .check(SOURCE);
    slices()
        .matching("dev.switchboard.channel.(*)..")
        .should()
        .notDependOnEachOther()
        .check(SOURCE);
  }

  @Test
  void theCoreKnowsNoChannel() {
    noClasses()
        .that()
        .resideOutsideOfPackages("dev.switchboard.channel..", "dev.switchboard.demo..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.switchboard.channel..")
        .check(SOURCE);
  }

  @Test
  void nothingDependsOnTheConsole() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.switchboard.console..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.switchboard.console..")
        .check(SOURCE);
  }

  @Test
  void theRoutingTableIsPure() {
    noClasses()
        .that()
        .resideInAPackage("dev.switchboard.routing")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "java.sql..", "dev.switchboard.database..", "dev.switchboard.bus.outbox..")
        .orShould()
        .callMethod(Instant.class, "now")
        .check(SOURCE);
  }

  @Test
  void onlyTheEntryPointKnowsTheEmbeddedServersAndTheDemo() {
    for (String room : List.of("dev.switchboard.embedded..", "dev.switchboard.demo..")) {
      noClasses()
          .that()
          .resideOutsideOfPackages("dev.switchboard", room)
          .should()
          .dependOnClassesThat()
          .resideInAPackage(room)
          .check(SOURCE);
    }
  }
}
