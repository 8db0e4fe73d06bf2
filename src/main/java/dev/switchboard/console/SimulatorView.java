package dev.switchboard.console;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that the simulator shows of one sandbox profile.
 *
 * @param chat null before a conversation's first message
 * @param way that of the message in focus
 * @param threads whether messages are mails
 */
public record SimulatorView(
    String channel,
    String profile,
    String self,
    List<Tab> tabs,
    List<Option> recent,
    boolean threads,
    String from,
    String name,
    @Nullable String subject,
    @Nullable ChatView chat,
    @Nullable RouteView way) {

  public record Tab(String channel, String profile, boolean chosen) {}

  public String action() {
    return Links.simulator(channel, profile);
  }

  public String customerAction() {
    return action() + "/customer";
  }

  public String stubAction() {
    return action() + "/stub";
  }

  public String newThread() {
    return new Url("/simulator/" + channel + "/" + profile)
        .with("from", from)
        .with("name", name)
        .toString();
  }

  public List<Bubble> bubbles() {
    return chat == null ? List.of() : chat.inOrder();
  }

  /**
   * The stub's form suggests what shows most: a stubsession, and after that a rival's nextreply.
   */
  public boolean held() {
    return chat != null && chat.conversation().stubsession() != null;
  }

  public String stubref() {
    return held() ? "survey-7" : "order-1042";
  }
}
