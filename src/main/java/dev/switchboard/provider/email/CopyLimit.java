package dev.switchboard.provider.email;

import dev.switchboard.provider.email.mime.Mail;
import dev.switchboard.provider.email.mime.UnreadableMail;

/**
 * Limits the stubs that one delivery of a mail may name. Each stub's copy is an event of its own,
 * and one transaction holds them all in memory.
 */
enum CopyLimit {
  /** For a mail as it arrives, which anyone can send. */
  ARRIVAL(20, 4 << 20),
  /** For an operator's retry of a parked mail. */
  RETRY(200, 16 << 20);

  private final int maxStubs;
  private final int maxCharactersOfAllCopies;

  CopyLimit(int maxStubs, int maxCharactersOfAllCopies) {
    this.maxStubs = maxStubs;
    this.maxCharactersOfAllCopies = maxCharactersOfAllCopies;
  }

  void check(int stubs, Mail mail) throws UnreadableMail {
    if (stubs > 2 && stubs > stubsFor(mail)) {
      throw new UnreadableMail(
          "The mail is addressed to %d stubs, and one delivery of a mail this long may name %d. %s"
              .formatted(
                  stubs,
                  stubsFor(mail),
                  stubs <= RETRY.stubsFor(mail)
                      ? "Retry it to give each stub its copy."
                      : "Post it again with fewer recipients at a time."));
    }
  }

  private int stubsFor(Mail mail) {
    int fitting = maxCharactersOfAllCopies / Math.max(1, mail.characters());
    return Math.min(maxStubs, Math.max(2, fitting));
  }
}
