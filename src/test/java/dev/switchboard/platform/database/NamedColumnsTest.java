package dev.switchboard.platform.database;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A prepared statement fails when a migration changes the columns that it returns. So a star may
 * stand only for the columns of a subquery or of {@code unnest}, and never for those of a table.
 */
class NamedColumnsTest {
  private static final Pattern RETURNING =
      Pattern.compile("(?i)\\breturning\\s+(?:[\\w.]+,\\s*)*\\*");

  /** The group is what follows the {@code from} of the star's own select. */
  private static final Pattern BARE =
      Pattern.compile(
          "(?is)(?:\\bselect(?:\\s+distinct)?|,)\\s+\\*(?=\\s*,|\\s+from\\b).*?\\bfrom\\s+(\\(|[\\w%$]*)");

  private static final Pattern QUALIFIED =
      Pattern.compile("\\b([a-z_]+)\\.\\*(?=\\s*,|\\s+from\\b|\\s*\"\"\"|\\s*$)");
  private static final Pattern LITERAL =
      Pattern.compile("(?s)\"\"\".*?\"\"\"|\"(?:\\\\.|[^\"\\\\\\n])*+\"");
  private static final Pattern STATEMENT = Pattern.compile("(?i)\\b(select|returning)\\b");

  @Test
  void noStatementReturnsEveryColumnOfATable() throws IOException {
    List<String> found = new ArrayList<>();
    try (Stream<Path> files = Files.walk(Path.of("src/main/java"))) {
      for (Path file : files.filter(path -> path.toString().endsWith(".java")).toList()) {
        starsOverTables(Files.readString(file))
            .forEach(star -> found.add(file.getFileName() + ": " + star));
      }
    }
    assertThat(found).as("Name the columns in these statements").isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "select * from outbox | 1",
        "select *, now() from %s | 1",
        "select id, * from outbox | 1",
        "select box.*, 1 from outbox as box | 1",
        "select due.* from (select * from outbox) as due | 1",
        "delete from outbox returning * | 1",
        "delete from outbox returning outbox.* | 1",
        "select count(*), 2 * id from outbox | 0",
        "insert into outbox (id) select * from unnest(?) | 0",
        "select due.* from (select id from outbox) as due | 0",
        "with due as (select id from outbox) select * from due | 0"
      })
  void theCheckTellsATableFromASubquery(String statement, int stars) {
    assertThat(starsOverTables('"' + statement + '"')).hasSize(stars);
  }

  private static List<String> starsOverTables(String source) {
    List<String> literals =
        LITERAL
            .matcher(source.replaceAll("\"\\s*\\+\\s*\"(?!\"\")", ""))
            .results()
            .map(literal -> literal.group().replaceAll("^\"+|\"+$", ""))
            .toList();
    String all = String.join("\n", literals);
    List<String> found = new ArrayList<>();
    for (String sql : literals.stream().filter(STATEMENT.asPredicate()).toList()) {
      RETURNING.matcher(sql).results().forEach(star -> found.add(star.group()));
      Stream.concat(BARE.matcher(sql).results(), QUALIFIED.matcher(sql).results())
          .filter(star -> !isDerived(star.group(1), all))
          .forEach(star -> found.add(star.group()));
    }
    return found;
  }

  private static boolean isDerived(String name, String sql) {
    String definition =
        "\\) as %1$s\\b|\\b%1$s( \\([^)]*\\))? as (materialized )?\\("
            .formatted(Pattern.quote(name));
    return name.equals("(")
        || name.equals("unnest")
        || (!name.isEmpty() && Pattern.compile(definition).matcher(sql).find());
  }
}
