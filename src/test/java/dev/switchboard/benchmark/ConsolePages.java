package dev.switchboard.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.Operator;
import dev.switchboard.harness.Postgres;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Times the console's pages and searches on a log of a million mixed entries. */
record ConsolePages(Rig rig) {
  private static final int ENTRIES = Integer.getInteger("entries", 1_000_000);
  private static final int TURNS = 11;
  private static final String ROOT = "stubber.systems.notifications";
  private static final long TALKER = Workload.FIRST_SENDER;

  /**
   * Inserts a week of copies of a real entry. One conversation has 5% of them, nearly all statuses,
   * and one stub has 10%. The oldest entry is the only one with its profile, sender, uuid and
   * route.
   */
  private static final String FILL =
      """
      insert into message_log (id, channel, profile, received_at, routed_at, raw, conversation_id, peer, route_kind,
                               stubref, mechanism, paths, event_body, evidence, sender, keyword)
      select (lpad(to_hex((extract(epoch from at) * 1000)::bigint), 12, '0') || '70008000' || lpad(to_hex(n), 11, '0') || '0')::uuid,
             its.channel, its.profile, at, at, sample.raw, conversation.id, conversation.peer, kind,
             case when kind in ('stubsession', 'nextreply') then stub end, 'evt',
             array['ROOT.' || its.channel || '.incoming.' || its.profile || '.' || case kind
               when 'unsolicited' then 'from.' || conversation.peer
               when 'specificreply' then 'specificreplyuuid.question-' || n
               when 'command' then 'command.track.target.' || n || '.from.' || conversation.peer
               else kind || '.' || stub end],
             sample.event_body, sample.evidence,
             case when its.channel = 'email' then 'person-' || case when n = 0 then 0 else 1 + n % 5000 end || '@example.com' end,
             case kind when 'specificreply' then 'question-' || n when 'command' then 'track' end
      from (select * from message_log limit 1) as sample,
           generate_series(0, ENTRIES - 1) as n,
           lateral (select now() - interval '7 days' + n * interval '600 milliseconds' as at,
                           (FIRST + case when n % 20 = 1 then 0 else n::bigint * 7919 % SENDERS end)::text as number,
                           case when n = 0 or n % 10 = 3 then 'email' when n % 10 = 4 then 'telegram' else 'whatsapp' end as channel,
                           case when n = 0 then 'forgotten' when n % 7 = 0 then 'tenant-' || n % 47 else 'bench' end as profile,
                           case when n = 0 then 'stubaddress' when n % 20 = 1 and n > 1000 then 'status' else (array['unsolicited', 'specificreply', 'command', 'nextreply', 'stubsession'])[least(5, 1 + n % 23)] end as kind) as its
           join conversation on conversation.peer = number and conversation.channel = 'whatsapp',
           lateral (select case when n % 10 = 2 then 'desk' else '2026-12-21-' || number end as stub) as named
      order by n;

      insert into relay_receipt (topic, highest_id, lowest_id, places)
      select topic, record, record, uuid_send(record) || int4send(0) || int8send(0)
      from message_log, (values ('heimdall.evt', '1'), ('heimdall.actions', '2')) as records (topic, last),
           lateral (select (left(id::text, 35) || last)::uuid as record) as its;

      insert into delivery (id, lane, registration_id, event_id, record_key, path, status, queued_at, attempts, webhook_url)
      select id, conversation_id, conversation_id, id, peer, paths[1], case when route_kind = 'command' then 'dead' else 'delivered' end,
             received_at, '[]', 'https://crm.example/events'
      from message_log where stubref = 'desk' or route_kind = 'command';

      insert into traffic select date_trunc('minute', received_at), channel, route_kind, count(*) from message_log group by 1, 2, 3
      on conflict do nothing
      """;

  void measure(Workload product) throws IOException {
    Postgres postgres = rig.servers.postgres();
    rig.seed.emptyLog();
    rig.run(product, 1, 1, 1, Duration.ofSeconds(1));
    String sandbox =
        "{'phone_number_id':'1','app_secret':'"
            + Workload.SECRET
            + "','verify_token':'unused','sandbox':%s}";
    rig.node
        .http()
        .put("/profiles/whatsapp/" + Workload.PROFILE, sandbox.formatted(true))
        .expect(200);
    postgres.execute(
        FILL.replace("ROOT", ROOT)
            .replace("ENTRIES", Integer.toString(ENTRIES))
            .replace("FIRST", Long.toString(TALKER))
            .replace("SENDERS", Integer.toString(Rig.SENDERS)));
    postgres.execute("vacuum analyze message_log, relay_receipt, traffic, delivery");
    System.out.println(
        "the console with "
            + postgres.column("select count(*) from message_log").get(0)
            + " logged messages, "
            + TURNS
            + " requests each after one unmeasured");

    Operator operator = Operator.of(rig.node);
    String oldest = postgres.column("select id from message_log order by id limit 1").get(0);
    String middle =
        postgres
            .column(
                "select id from message_log where stubref = 'desk' order by id offset 5000 limit"
                    + " 1")
            .get(0);
    String talker =
        rig.node
            .http()
            .get("/conversations/whatsapp/" + Workload.PROFILE + "/" + TALKER)
            .at("/conversation_id");
    for (String page :
        List.of(
            "",
            "?span=week",
            "/messages",
            "/messages?before=" + middle,
            "/messages/" + oldest,
            "/messages/" + middle,
            "/conversations/" + talker,
            "/simulator/whatsapp/bench?conversation=" + talker,
            "/registrations?path=a.b",
            "/deliveries",
            "/deliveries?status=pending",
            "/deliveries?status=dead",
            "/profiles",
            "/profiles/whatsapp/bench")) {
      time(operator, page, "<main");
    }
    for (String filter :
        List.of(
            "channel=telegram",
            "profile=forgotten",
            "route=stubaddress",
            "channel=whatsapp&route=stubsession")) {
      time(operator, "/messages?" + filter, "id=\"line-");
    }
    for (String search :
        List.of(
            "+" + TALKER,
            Long.toString(TALKER + 4),
            "person-0@example.com",
            "person-4@example.com",
            "desk",
            "2026-12-21-" + (TALKER + 4),
            "question-1",
            "/track",
            oldest,
            ROOT + ".whatsapp.incoming.bench.stubsession.desk",
            ROOT + ".#.incoming.#.specificreplyuuid.question-24",
            ROOT + ".#.incoming.forgotten.*",
            ROOT + ".#.incoming.#.nextreply.*")) {
      time(operator, "/messages?q=" + Operator.encoded(search), "id=\"line-");
    }
    time(operator, "/messages?route=parked", "No message matches");
    time(operator, "/messages?q=nobody", "No message matches");
    time(
        operator,
        "/messages?q=" + Operator.encoded(ROOT + ".#.incoming.#.#.nobody"),
        "The search paused");
    time(
        operator,
        "/messages?q=" + Operator.encoded(ROOT + ".#.incoming.#.command.#.target.2.*"),
        "The search paused");
    rig.node
        .http()
        .put("/profiles/whatsapp/" + Workload.PROFILE, sandbox.formatted(false))
        .expect(200);
    rig.seed.emptyLog();
    postgres.execute("truncate relay_receipt, traffic, delivery");
  }

  private static void time(Operator operator, String path, String expected) {
    double[] millis = new double[TURNS + 1];
    for (int turn = 0; turn <= TURNS; turn++) {
      long start = System.nanoTime();
      Http.Answer answer = operator.get(path);
      millis[turn] = (System.nanoTime() - start) / 1e6;
      assertThat(answer.expect(200).text().contains(expected))
          .as(path + " has " + expected)
          .isTrue();
    }
    Arrays.sort(millis, 1, millis.length);
    System.out.printf(
        Locale.ROOT,
        "   first %4.0f ms, median %4.0f ms, slowest %4.0f ms %s /console%s%n",
        millis[0],
        millis[1 + TURNS / 2],
        millis[TURNS],
        millis[TURNS] > 300 ? "OVER 300" : "",
        path.replace(ROOT, "…"));
  }
}
