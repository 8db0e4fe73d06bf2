package dev.switchboard.conversation.routing;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** Names the row of the routing table that decided a route. */
public enum RouteKind {
  CHAT,
  COMMAND,
  SPECIFICREPLY,
  NEXTREPLY,
  STUBSESSION,
  STUBADDRESS,
  UNSOLICITED,
  DEFAULT,
  STATUS,
  AUTOMATIC,
  NOTICE,
  /** An Allow or Reject tap on an interaction request. It is logged, and never published. */
  CONSENT;

  private final String label = name().toLowerCase(Locale.ROOT);

  @JsonValue
  public String label() {
    return label;
  }
}
