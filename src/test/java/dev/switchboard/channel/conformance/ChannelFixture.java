package dev.switchboard.channel.conformance;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Http;
import java.net.http.HttpRequest;
import java.util.List;

/**
 * Plays one provider, with one customer who writes in one conversation. Each test gets a new
 * instance, and so a new stand-in and new secrets. The kit never looks into a request's body or the
 * webhook's answer, so they can have any format.
 */
public interface ChannelFixture extends AutoCloseable {
  /** The ways in which a provider can fail to accept a message. */
  enum SendFault {
    /** It refuses the message, but would accept it a second later. */
    TRANSIENT,
    /** It asks the whole profile to slow down. */
    THROTTLED,
    /** It refuses the message because the reply window is closed. */
    WINDOW_CLOSED,
    /** It refuses this message for good, and would accept others. */
    PERMANENT,
    /** It refuses the profile's credentials. */
    CREDENTIALS,
    /** It reads the whole message, and then closes the connection without an answer. */
    NO_ANSWER
  }

  /** The channel's name in URLs. */
  String channel();

  /** The profile as single-quoted JSON. Its calls must go to this fixture's stand-in. */
  String profile();

  /** The profile's secret that proves a webhook's origin. */
  String webhookSecret();

  /** The profile's other secrets. */
  List<String> otherSecrets();

  /** Returns the body of a request with a new message from the customer. */
  byte[] message(String text);

  /** Returns a body from which the channel can read no message. */
  byte[] unreadable();

  /**
   * Returns the provider's request with this body. It is signed or authenticated with this secret,
   * and has no proof of origin at all if the secret is null.
   */
  HttpRequest.Builder webhook(Http node, String profileName, byte[] body, String secret);

  /** Returns the request for a notification that answers this event's {@code message}. */
  String notification(String profileName, JsonNode message, String text);

  /** The status of a notification once the provider has accepted it. */
  default String acceptedStatus() {
    return "sent";
  }

  /**
   * Makes the stand-in fail the next send in this way. It accepts the sends after that. If the
   * provider has no such fault, abort the test with the reason.
   */
  void failNextSend(SendFault fault);

  /** The texts that the stand-in has accepted, in order. */
  List<String> acceptedTexts();
}
