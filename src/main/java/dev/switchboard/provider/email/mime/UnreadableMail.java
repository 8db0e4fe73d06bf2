package dev.switchboard.provider.email.mime;

/** The request holds no mail, or exceeds a limit. The message is shown as the parked reason. */
public final class UnreadableMail extends Exception {
  public UnreadableMail(String reason) {
    super(reason);
  }
}
