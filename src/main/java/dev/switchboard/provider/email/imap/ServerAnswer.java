package dev.switchboard.provider.email.imap;

import jakarta.mail.MessagingException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.angus.mail.iap.Response;
import org.eclipse.angus.mail.imap.IMAPFolder;
import org.eclipse.angus.mail.imap.protocol.FetchResponse;
import org.eclipse.angus.mail.imap.protocol.IMAPResponse;
import org.eclipse.angus.mail.imap.protocol.Item;

/**
 * All that a server answered to one FETCH or SEARCH. Angus Mail's own methods cannot be used for
 * these, because they turn a refusal or a missing item into an empty body, a UID of -1, no flags or
 * a shorter list, and the caller cannot tell.
 */
record ServerAnswer(List<Response> responses) {
  /** Returns after OK and after NO, which may follow some of the data. Anything else throws. */
  static ServerAnswer to(String command, IMAPFolder folder) throws MessagingException {
    return (ServerAnswer)
        folder.doCommand(
            protocol -> {
              Response[] responses = protocol.command(command, null);
              protocol.notifyResponseHandlers(responses);
              Response result = responses[responses.length - 1];
              if (!result.isNO()) {
                protocol.handleResult(result);
              }
              return new ServerAnswer(List.of(responses));
            });
  }

  boolean isRefusal() {
    return result().isNO();
  }

  /** Returns the fetched items of one kind, by the sequence numbers of their mails. */
  <T extends Item> Map<Integer, T> items(Class<T> kind) {
    Map<Integer, T> items = new HashMap<>();
    for (Response response : responses) {
      if (response instanceof FetchResponse fetched && fetched.getItem(kind) != null) {
        items.putIfAbsent(fetched.getNumber(), fetched.getItem(kind));
      }
    }
    return items;
  }

  /** Returns the numbers that a SEARCH found. They can be read only once. */
  List<Long> found() {
    List<Long> numbers = new ArrayList<>();
    for (Response response : responses) {
      if (response instanceof IMAPResponse line && line.keyEquals("SEARCH")) {
        for (long number = line.readLong(); number > 0; number = line.readLong()) {
          numbers.add(number);
        }
      }
    }
    return numbers;
  }

  /** Returns the error for an answer that lacks something, with the server's own words. */
  MessagingException lacks(String what) {
    return new MessagingException(
        "The server did not give " + what + ". It answered: " + result().toString().strip());
  }

  private Response result() {
    return responses.get(responses.size() - 1);
  }
}
