package dev.switchboard.release;

/** Makes the calls on one conversation. They are the same on every channel. */
record ConversationExamples(ExampleCalls calls, String channel, String profile, String peer) {
  ExampleCalls.Call call(String method, String below) {
    return calls.api(
        method, "/conversations/{channel}/{profile}/{peer}" + below, channel, profile, peer);
  }

  /** Sets all three records. The specific reply is for the provider's message 77. */
  void setRecords() {
    call("PUT", "/stubsession")
        .body("{'stubref':'ORDER','timeout_hours':1,'feedback_action':'update'}")
        .expect(200);
    call("PUT", "/nextreply")
        .body("{'stubref':'SURVEY','timeout_minutes':10,'feedback_action':'update'}")
        .expect(200);
    call("POST", "/specificreplies")
        .body("{'provider_message_id':'77','specificreply_uuid':'quote','timeout_hours':1}")
        .expect(201);
    call("GET", "").expect(200);
  }

  void erase() {
    call("DELETE", "/stubsession").expect(204);
    call("DELETE", "/nextreply").expect(204);
    call("DELETE", "").expect(204);
    call("GET", "").expect(404);
  }
}
