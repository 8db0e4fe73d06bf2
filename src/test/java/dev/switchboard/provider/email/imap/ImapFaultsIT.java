package dev.switchboard.provider.email.imap;

import static dev.switchboard.harness.Shared.HTTP;
import static dev.switchboard.harness.Shared.NODE;
import static dev.switchboard.provider.email.Inbox.mail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Wait;
import dev.switchboard.provider.email.Inbox;
import dev.switchboard.provider.email.imap.FaultyServer.Answer;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Reads from a server that refuses commands, or answers them with less than was asked for. */
class ImapFaultsIT {
  private static final int MIB = 1 << 20;
  private static final int ALWAYS = Integer.MAX_VALUE;
  private static final Instant LONG_AGO = Instant.parse("2020-01-01T00:00:00Z");

  private final FaultyServer server = new FaultyServer();
  private final Inbox inbox = Inbox.create();

  ImapFaultsIT() throws IOException {}

  @AfterEach
  void stopReading() throws IOException {
    HTTP.delete(inbox.profile());
    server.close();
  }

  enum BodyFault {
    REFUSED(right -> Answer.REFUSED),
    NO_DATA(right -> Answer.EMPTY),
    NIL(right -> right.replacing("(?s)\\{.*", "NIL)")),
    EMPTY_TEXT(right -> right.replacing("(?s)\\{.*", "\"\")")),
    ANOTHER_RANGE(right -> right.replacing("<\\d+>", "<7>"));

    @SuppressWarnings("ImmutableEnumChecker")
    final UnaryOperator<Answer> change;

    BodyFault(UnaryOperator<Answer> change) {
      this.change = change;
    }
  }

  @ParameterizedTest
  @Execution(CONCURRENT)
  @EnumSource
  void aPieceThatDoesNotComeIsAskedForAgain(BodyFault fault) {
    server.add(mailOf(MIB + 1000), Instant.now(), false);
    server.spoil("<" + MIB, 1, fault.change);
    connect("all");
    assertAllStoredWhole();
    assertThat(server.spoiled).hasValue(1);
    assertThat(lastError()).contains("UID 10 from byte " + MIB);
  }

  enum Habit {
    EXACT_SIZES,
    SIZES_TOO_HIGH,
    SIZES_TOO_LOW,
    NO_SIZES,
    SHORT_PIECES,
    NO_RANGES
  }

  @ParameterizedTest
  @Execution(CONCURRENT)
  @EnumSource
  void aMailEndsWhereItsBytesDo(Habit habit) {
    switch (habit) {
      case EXACT_SIZES -> server.add(mailOf(MIB + 1), Instant.now(), false);
      case SIZES_TOO_HIGH -> server.sizeError = 5000;
      case SIZES_TOO_LOW -> server.sizeError = -200;
      case NO_SIZES -> server.spoil("SIZE", ALWAYS, all -> all.replacing(" RFC822.SIZE \\d+", ""));
      case SHORT_PIECES -> server.longestPiece = 300_000;
      case NO_RANGES -> server.ignoresRanges = true;
    }
    server.add(mailOf(500), Instant.now(), false);
    server.add(mailOf(MIB), Instant.now(), false);
    connect("all");
    assertAllStoredWhole();
    assertThat(lastError()).isEmpty();
  }

  enum ListFault {
    UIDS_REFUSED("\\(UID\\)|SEARCH", right -> Answer.REFUSED),
    UIDS_EMPTY("\\(UID\\)|SEARCH", right -> Answer.EMPTY),
    FIRST_UID_LEFT_OUT(":.*\\(UID\\)|SEARCH", right -> withoutMail(right, 1)),
    MIDDLE_UID_LEFT_OUT(":.*\\(UID\\)|SEARCH", right -> withoutMail(right, 3)),
    DETAILS_REFUSED("FLAGS|INTERNALDATE", right -> Answer.REFUSED),
    NO_DATES("INTERNALDATE", right -> right.replacing(" INTERNALDATE \".*\"", "")),
    NO_FLAGS("FLAGS", right -> right.replacing(" FLAGS \\(.*?\\)", ""));

    final String command;

    @SuppressWarnings("ImmutableEnumChecker")
    final UnaryOperator<Answer> change;

    ListFault(String command, UnaryOperator<Answer> change) {
      this.command = command;
      this.change = change;
    }
  }

  @ParameterizedTest
  @Execution(CONCURRENT)
  @EnumSource
  void aSpoiledListingSkipsNoMailAndRoutesNoOldMail(ListFault fault) {
    server.add(mail("one"), LONG_AGO, false);
    server.add(mail("dealt with"), LONG_AGO, true);
    server.add(mail("two"), LONG_AGO, false);
    server.add(mail("also dealt with"), LONG_AGO, true);
    server.spoil(fault.command, 3, fault.change);
    connect("unread");
    awaitPosition("last_uid", 40);
    assertThat(texts()).containsExactly("one", "two");
    assertThat(server.spoiled).hasPositiveValue();
  }

  @Test
  @Execution(CONCURRENT)
  void theFirstOfTheNewMailsIsNotSkippedIfFetchAlwaysOmitsIt() {
    server.add(mail("old"), LONG_AGO, false);
    connect("none");
    awaitPosition("last_uid", 10);
    server.spoil("\\(UID\\)", ALWAYS, right -> withoutMail(right, 2));
    server.mails.addAll(
        List.of(
            new FaultyServer.Stored(20, mail("one"), Instant.now(), false),
            new FaultyServer.Stored(30, mail("two"), Instant.now(), false)));
    awaitPosition("last_uid", 30);
    assertThat(texts()).containsExactly("one", "two");
  }

  @Test
  @Execution(CONCURRENT)
  void aRefusedUidAfterANewUidValidityRoutesNoOldMail() {
    server.add(mail("old"), LONG_AGO, false);
    connect("none");
    awaitPosition("last_uid", 10);
    server.spoil("EXAMINE", 1, right -> renumber());
    awaitPosition("uid_validity", 2);
    server.add(mail("new"), Instant.now(), false);
    awaitPosition("last_uid", 20);
    assertThat(texts()).containsExactly("new");
  }

  @Test
  @Execution(CONCURRENT)
  void aMissedMailIsNotTakenForGoneAfterAnEmptyAnswer() {
    server.add(mail("missed"), Instant.now(), false);
    server.add(mail("read"), Instant.now(), false);
    server.spoil("^UID FETCH 10\\b", 2, right -> Answer.EMPTY);
    storePosition(20, 0, "10");
    connect("none");
    Wait.until("the missed mail", () -> !texts().isEmpty());
    assertThat(texts()).containsExactly("missed");
  }

  @Test
  @Execution(CONCURRENT)
  void aPositionWithoutTheEndOfItsBacklogRoutesNoMoreOldMail() {
    for (String text : List.of("routed by mistake", "missed", "old")) {
      server.add(mail(text), LONG_AGO, false);
    }
    server.add(mail("new"), Instant.now(), false);
    storePosition(20, -1, "20");
    connect("none");
    Wait.until("the retry", () -> position("missed").equals(List.of("[]")));
    assertThat(texts()).containsExactly("new");
  }

  /** Gives the folder a new UIDVALIDITY, and refuses the first questions about its new UIDs. */
  private Answer renumber() {
    server.uidValidity = 2;
    server.spoil("\\(UID\\)|SEARCH", 1, right -> Answer.REFUSED);
    return new Answer(List.of("1 EXISTS", "OK [UIDVALIDITY 2] Valid"), "OK Done");
  }

  private static Answer withoutMail(Answer right, int number) {
    return right
        .without(line -> line.startsWith(number + " FETCH"))
        .replacing("^(SEARCH.*) " + 10 * number + "\\b", "$1");
  }

  /** The bulk is an attachment, which keeps the event small. */
  private static String mailOf(int size) {
    String head = mail("", "Content-Type: application/octet-stream");
    return head + "0123456789".repeat(size / 10).substring(0, size - head.length());
  }

  private void connect(String existing) {
    inbox.save(
        "'imap':{'host':'127.0.0.1','port':%d,'security':'none','username':'u','password':'secret','poll_seconds':1,'existing':'%s'}"
            .formatted(server.port(), existing));
  }

  private String lease() {
    return "email:" + inbox.name();
  }

  private void storePosition(long lastUid, long backlogEnd, String missed) {
    NODE.postgres()
        .execute(
            """
            insert into lease (name, holder, expires_at, state, cursor)
            values ('%s', gen_random_uuid(), now(), 'polling',
              '{"mailbox":"u@127.0.0.1/INBOX","uid_validity":1,"last_uid":%d,"backlog_end":%d,"since":"%s",
                "floor":"%5$s","caught_up_at":"%5$s","missed":[%6$s]}')
            """
                .formatted(
                    lease(),
                    lastUid,
                    backlogEnd,
                    Instant.now().minusSeconds(3600),
                    Instant.EPOCH,
                    missed));
  }

  private List<String> position(String field) {
    return NODE.postgres()
        .column(
            "select cursor::jsonb ->> '%s' from lease where name = '%s' and cursor is not null"
                .formatted(field, lease()));
  }

  private void awaitPosition(String field, long value) {
    Wait.until(field + " " + value, () -> position(field).equals(List.of(Long.toString(value))));
  }

  private String lastError() {
    return HTTP.get(inbox.profile()).json().at("/reader/last_error").asText("");
  }

  /** A parked entry counts too, as an empty text. */
  private List<String> texts() {
    return oldestFirst().stream().map(entry -> entry.at("/message/text").asText()).toList();
  }

  private List<JsonNode> oldestFirst() {
    List<JsonNode> entries = new ArrayList<>(inbox.log("").valueStream().toList());
    Collections.reverse(entries);
    return entries;
  }

  private void assertAllStoredWhole() {
    awaitPosition("last_uid", 10L * server.mails.size());
    List<JsonNode> entries = oldestFirst();
    assertThat(entries).hasSameSizeAs(server.mails);
    for (int i = 0; i < entries.size(); i++) {
      String raw = HTTP.get("/messages/" + entries.get(i).path("id").asText() + "/raw").text();
      String sent = server.mails.get(i).text();
      assertThat(raw.length()).isEqualTo(sent.length());
      assertThat(raw.equals(sent)).as("the same bytes").isTrue();
    }
  }
}
