package dev.switchboard.release;

import static dev.switchboard.harness.Shared.HTTP;

import dev.switchboard.harness.Meta;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.Uploads;
import dev.switchboard.harness.WhatsAppNumber;
import java.net.URI;
import java.net.http.HttpRequest;
import java.util.List;
import java.util.UUID;

/** Uploads and downloads a file, and retries chat media. */
record FileExamples(ExampleCalls calls) {
  private static final String FILE = "/files/{fileuuid}";

  void run() {
    byte[] form = Uploads.form("file", "a.pdf", "application/pdf", new byte[1]);
    HttpRequest.Builder upload =
        HTTP.api("/files")
            .header("Content-Type", "multipart/form-data; boundary=" + Uploads.BOUNDARY)
            .POST(HttpRequest.BodyPublishers.ofByteArray(form));
    String file = calls.of("/api/v1/files", upload).expect(201).at("/fileuuid");
    String link =
        URI.create(calls.api("POST", FILE + "/link", file).expect(200).at("/url")).getPath();
    for (String method : List.of("GET", "HEAD")) {
      calls.api(method, FILE, file).expect(200);
      calls
          .of(
              FILE + "/{expires}/{signature}",
              HTTP.anonymous(link).method(method, HttpRequest.BodyPublishers.noBody()))
          .expect(200);
    }
    calls.api("GET", FILE, UUID.randomUUID().toString()).expect(404);
    calls.api("POST", FILE + "/retry", file).expect(409);

    // The profile has no token, so its media fails without a call to Meta.
    WhatsAppNumber number = WhatsAppNumber.create();
    number.receive(Meta.message(SendingNumber.ANN, "'type':'image','image':{'id':'1'}"));
    String media = number.onlyEvent().at("/message/attachments/0/fileuuid");
    Uploads.await(HTTP, media);
    calls.api("GET", FILE, media).expect(410);
    calls.api("POST", FILE + "/retry", media).expect(202);
  }
}
