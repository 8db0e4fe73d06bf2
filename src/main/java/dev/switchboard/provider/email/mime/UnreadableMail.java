package dev.switchboard.provider.email.mime;

/** A request that holds no mail, or one past a limit. The message says which, for the operator. */
public final class UnreadableMail extends Exception {

  public UnreadableMail(String reason) {
    super(reason);
  }
}
