package dev.switchboard.harness;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Writes Telegram's updates as single-quoted JSON. Most methods return only the member, such as
 * {@code 'message':{...}}, and {@link #numbered} makes a whole update of it.
 */
public final class Updates {
  public static final String ANN = "5550001";

  private static final AtomicLong ids = new AtomicLong(1_000);

  private Updates() {}

  public static String numbered(long updateId, String update) {
    return "{'update_id':" + updateId + "," + update + "}";
  }

  public static String numbered(String update) {
    return numbered(ids.incrementAndGet(), update);
  }

  public static String text(String chat, String words) {
    return message(chat, "'text':'" + words + "'");
  }

  public static String reply(String chat, String words, long quotedId) {
    return message(chat, "'reply_to_message':" + stub(chat, quotedId) + ",'text':'" + words + "'");
  }

  public static String message(String chat, String members) {
    return of("message", chat, ids.incrementAndGet(), members);
  }

  /** In a private chat it is from the chat's owner, and in a group from Ann. */
  public static String of(String kind, String chat, long messageId, String members) {
    return "'%s':{'message_id':%d,'date':1790000000,'from':%s,'chat':%s,%s}"
        .formatted(kind, messageId, user(chat.startsWith("-") ? ANN : chat), chat(chat), members);
  }

  /** Ann taps a button. The members say under which message. */
  public static String tap(String queryId, String data, String members) {
    return "'callback_query':{'id':'%s','from':%s,'chat_instance':'1','data':'%s',%s}"
        .formatted(queryId, user(ANN), data, members);
  }

  /** Returns an inaccessible message, of which Telegram reports only the ids. */
  public static String stub(String chat, long messageId) {
    return "{'message_id':" + messageId + ",'date':0,'chat':" + chat(chat) + "}";
  }

  public static String user(String id) {
    return "{'id':" + id + ",'is_bot':false,'first_name':'Ann','last_name':'Lee'}";
  }

  public static String chat(String id) {
    return "{'id':" + id + ",'type':'" + (id.startsWith("-") ? "supergroup" : "private") + "'}";
  }
}
