package dev.switchboard.release;

import com.fasterxml.jackson.databind.JsonNode;

/** Reads and erases the logged messages of one profile. */
record LogExamples(ExampleCalls calls, String channel, String profile) {
  private JsonNode list(String filters) {
    return calls
        .api("GET", "/messages")
        .query("channel=" + channel + "&profile=" + profile + filters)
        .expect(200)
        .json()
        .path("items");
  }

  void readAll() {
    list(
        "&peer=27820000001&stubref=ORDER&route_kind=stubsession&from=2020-01-01&to=2120-01-01&limit=1");
    for (JsonNode entry : list("")) {
      calls
          .api("GET", "/messages/{id}", entry.path("id").asText())
          .once(
              read -> !read.at("/explanation/records").findValuesAsText("waiting").contains("true"))
          .expect(200);
    }
  }

  /** Needs a parked item that cannot be read. */
  void eraseParked() {
    String id = list("&parked=true").at("/0/id").asText();
    calls.api("GET", "/messages/{id}/raw", id).expect(200);
    calls.api("POST", "/messages/{id}/retry", id).expect(422);
    calls.api("DELETE", "/messages/{id}", id).expect(204);
    calls.api("GET", "/messages/{id}", id).expect(404);
  }

  /** Needs a parked item that now has a profile. */
  void retryParked() {
    String id = list("&parked=true").at("/0/id").asText();
    // The fields depend on whether Kafka has the record yet. They are those of the GET.
    calls.api("POST", "/messages/{id}/retry", id).send(200);
    calls.api("POST", "/messages/{id}/retry", id).expect(409);
  }
}
