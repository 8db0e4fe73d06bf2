package dev.switchboard.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.Postgres;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;

/** Puts the bus into each state that is measured. */
record Subscribers(Postgres postgres, Http http, Tally tally) {
  private static final int IDLE = 100_000;
  private static final String ROOT = "stubber.systems.notifications";
  private static final String INCOMING = ROOT + ".whatsapp.incoming." + Workload.PROFILE;

  /**
   * The paths that waiting stubs would register, where N stands for a stub's number. The first six
   * have the workload's mechanism and path length, so each costs every message a look-up.
   */
  private static final List<String> PATTERNS =
      List.of(
          "evt|" + INCOMING + ".stubsession.2026-12-20-N",
          "evt|" + ROOT + ".#.incoming.#.stubsession.2026-12-20-N",
          "evt|" + ROOT + ".whatsapp.incoming.#.nextreply.2026-12-20-N",
          "evt|" + INCOMING + ".#.2026-12-20-N",
          "evt|" + ROOT + ".whatsapp.incoming.tenant-N.*",
          "evt|" + ROOT + ".#.#.tenant-N.*",
          "evt|" + ROOT + ".whatsapp.status.#.failed.to.N",
          "evt|" + INCOMING + ".command.#.target.N.*",
          "cbh|" + ROOT + ".#.incoming.#.specificreplyuuid.N",
          "cbh|" + INCOMING + ".from.N.*");

  void none() {
    tally.expectTriggers(false);
    postgres.execute("truncate registration, registration_pattern");
  }

  /** Inserts the registrations with SQL, and checks that the API finds one of each kind. */
  void idle() {
    none();
    postgres.execute(
        """
        with wanted as (
          select gen_random_uuid() as id, split_part(written, '|', 1) as mechanism, replace(split_part(written, '|', 2), 'N', n::text) as pattern
          from generate_series(0, %d) as n, lateral (select (array[%s])[1 + n %% %d] as written) as kind),
        saved as (
          insert into registration (id, version, once, topic, definition)
          select id, nextval('registration_version'), false, 'idle', json_build_object(
            'events', json_build_object('e', json_build_object('mechanism', mechanism, 'path', pattern)),
            'trigger_topic', json_build_object('name', 'idle'))
          from wanted)
        insert into registration_pattern (registration_id, position, key, shape)
        select id, 1,
          encode(substring(sha256(int4send(3) || upper(mechanism)::bytea || int4send(length(pattern)) || pattern::bytea) for 16), 'hex')::uuid,
          mechanism || '|' || replace(regexp_replace(pattern, '[^.#*]+', 'L', 'g'), '.', '')
        from wanted
        """
            .formatted(
                IDLE - 1,
                PATTERNS.stream().collect(Collectors.joining("','", "'", "'")),
                PATTERNS.size()));
    postgres.execute("vacuum analyze registration, registration_pattern");
    for (int n = 0; n < PATTERNS.size(); n++) {
      String written = PATTERNS.get(n).replace("N", Integer.toString(n)).replaceAll("[#*]", "x");
      String question =
          "{'mechanism':'%s','path':'%s'}".formatted(written.substring(0, 3), written.substring(4));
      assertThat(http.post("/match", question).expect(200).json().path("receivers"))
          .as(written)
          .hasSize(1);
    }
  }

  /** Every message also becomes a second, interpolated action, and counts once that is read too. */
  void oneForEveryMessage() {
    none();
    http.put(
            "/registrations/" + UUID.randomUUID(),
            """
            {'events':{'e':{'mechanism':'evt','path':'%s.stubsession.#'}},
             'trigger_stubaction':{'stubref':'%s{{message.peer}}','action_name':'audit','message':'{{message.from_name}}: {{message.text}}'}}
            """
                .formatted(INCOMING, Tally.TRIGGERED_STUB))
        .expect(201);
    tally.expectTriggers(true);
  }
}
