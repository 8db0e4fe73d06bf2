package dev.switchboard.release;

import dev.switchboard.harness.Operator;
import dev.switchboard.harness.Shared;
import java.util.List;

/** Calls the routes that operators and their tools use. */
record OperatorExamples(ExampleCalls calls) {
  void run() {
    for (String path :
        List.of(
            "/q/health/live",
            "/q/health/ready",
            "/q/openapi",
            "/q/openapi.json",
            "/q/asyncapi",
            "/q/schemas/event.json",
            "/q/schemas/action.json",
            "/console/login")) {
      calls.open("GET", path).send(200);
    }
    calls.open("GET", "/q/metrics").expect(401);
    calls
        .open("GET", "/q/metrics")
        .header("Accept", "text/plain")
        .header("Authorization", "Bearer " + Shared.NODE.apiKey())
        .send(200);
    calls.open("GET", "/api/v1/profiles").expect(401);
    calls.api("POST", "/keys/reseal").expect(200);

    Operator operator = Operator.of(Shared.NODE);
    for (String page : List.of("", "/messages", "/profiles", "/registrations", "/deliveries")) {
      calls.of("/console" + page, operator.request(page)).send(200);
    }
  }
}
