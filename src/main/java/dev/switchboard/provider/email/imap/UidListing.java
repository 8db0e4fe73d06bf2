package dev.switchboard.provider.email.imap;

import jakarta.mail.MessagingException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.eclipse.angus.mail.imap.IMAPFolder;
import org.eclipse.angus.mail.imap.protocol.UID;

/**
 * The UIDs at the end of a folder, in ascending order and with none left out. A server may omit
 * mail from an answer and still say OK. UIDs have gaps, so only the sequence numbers, which have
 * none, can show that a list is whole.
 *
 * @param highest the UID of the folder's last mail, or 0 if the folder is empty
 */
record UidListing(long highest, List<Long> uids) {
  /**
   * Lists the mail above a UID, or throws if the server gives no whole list.
   *
   * @param count how many mails the folder held when it was opened, just before this call
   */
  static UidListing above(long uid, IMAPFolder folder, int count) throws MessagingException {
    if (count == 0) {
      return new UidListing(0, List.of());
    }
    Optional<UidListing> fetched = fetch(uid, folder, count);
    return fetched.isPresent() ? fetched.get() : search(uid, folder, count);
  }

  private static Optional<UidListing> fetch(long above, IMAPFolder folder, int count)
      throws MessagingException {
    long highest = uidOf(count, folder);
    if (highest < 1) {
      return Optional.empty();
    }
    if (highest <= above) {
      return Optional.of(new UidListing(highest, List.of()));
    }
    Map<Integer, UID> listed =
        ServerAnswer.to("UID FETCH " + (above + 1) + ":" + highest + " (UID)", folder)
            .items(UID.class);
    Deque<Long> uids = new ArrayDeque<>();
    int number = count;
    for (UID mail; (mail = listed.get(number)) != null && mail.uid > above; number--) {
      uids.addFirst(mail.uid);
    }
    if (uids.isEmpty() || uids.getLast() != highest) {
      return Optional.empty();
    }
    if (number > 0 && uids.getFirst() > above + 1) {
      // The list is whole only if the mail just before it is not wanted.
      long before = uidOf(number, folder);
      if (before < 1 || before > above) {
        return Optional.empty();
      }
    }
    return Optional.of(new UidListing(highest, List.copyOf(uids)));
  }

  /** A server that cannot FETCH one damaged mail may still find its UID. */
  private static UidListing search(long above, IMAPFolder folder, int count)
      throws MessagingException {
    ServerAnswer answer = ServerAnswer.to("UID SEARCH ALL", folder);
    List<Long> all = answer.found().stream().distinct().sorted().toList();
    if (all.size() != count) {
      throw answer.lacks("the UIDs of the folder's " + count + " mails");
    }
    return new UidListing(all.get(count - 1), all.stream().filter(uid -> uid > above).toList());
  }

  /** Returns 0 if the server does not tell. */
  private static long uidOf(int number, IMAPFolder folder) throws MessagingException {
    UID mail = ServerAnswer.to("FETCH " + number + " (UID)", folder).items(UID.class).get(number);
    return mail == null ? 0 : mail.uid;
  }
}
