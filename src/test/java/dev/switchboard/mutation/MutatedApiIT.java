package dev.switchboard.mutation;

import static dev.switchboard.harness.Shared.HTTP;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.description.LenientRequests;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A damaged API body is taken, or refused with a problem document; never a 5xx. No sample holds a
 * token, a mailbox or a webhook, and sends go to sandboxes, so no mutation can make the node call
 * out.
 */
class MutatedApiIT {
  private static final String NAME = "m" + UUID.randomUUID();

  @BeforeAll
  static void createSandboxes() {
    HTTP.put(
            "/profiles/whatsapp/" + NAME,
            "{'phone_number_id':'" + NAME + "','app_secret':'a','verify_token':'v','sandbox':true}")
        .expect(201);
    HTTP.put("/profiles/telegram/" + NAME, "{'webhook_secret':'a','sandbox':true}").expect(201);
    HTTP.put("/profiles/email/" + NAME, "{'address':'help@shop.example','sandbox':true}")
        .expect(201);
  }

  /** Cleans up, because other tests expect the shared node to be idle. */
  @AfterAll
  static void awaitTheSends() {
    Wait.until(
        "an empty send queue",
        () ->
            Shared.NODE
                .postgres()
                .column(
                    "select 1 from notification where status = 'queued' and terms like '%"
                        + NAME
                        + "%'")
                .isEmpty());
  }

  static Stream<Arguments> samples() {
    String conversation = "/conversations/whatsapp/" + NAME + "/27820000001";
    return Stream.of(
        Arguments.of(
            "PUT",
            "/profiles/whatsapp/mutated",
            "{'phone_number_id':'m','app_secret':'a','next_app_secret':'b','verify_token':'v','api_version':'v26.0','messages_per_second':5,'commands':true,'default_stubref':'A'}"),
        Arguments.of(
            "PUT",
            "/profiles/telegram/mutated",
            "{'webhook_secret':'a','bot_username':'@bot','chat_routing':true,'sandbox':true}"),
        Arguments.of(
            "PUT",
            "/profiles/email/mutated",
            "{'address':'a@b.example','webhook_secret':'a','group_addresses':['c@d.example'],'stub_addresses':true}"),
        Arguments.of(
            "PUT",
            conversation + "/stubsession",
            "{'stubref':'2026-12-21-ABCD-EF12','timeout_hours':1.5,'feedback_action':'go'}"),
        Arguments.of(
            "PUT",
            conversation + "/nextreply",
            "{'stubref':'A','timeout_minutes':5,'feedback_action':'go'}"),
        Arguments.of(
            "POST",
            conversation + "/specificreplies",
            "{'provider_message_id':'wamid.HBgLMjc4MjAwMDAwMDEVAgARGBI5QQA=','specificreply_uuid':'u','timeout_hours':1}"),
        Arguments.of(
            "POST",
            "/conversations/email/" + NAME + "/thread/message-ids",
            "{'message_id':'<a@b.example>'}"),
        Arguments.of(
            "PUT",
            "/registrations/" + new UUID(7, 7),
            "{'registration_name':'n','on_trigger_method':'remove','events':{'e':{'mechanism':'cbh','path':'mutated.#.a.*','timeout_seconds':9}},'trigger_stubaction':{'stubref':'A','action_name':'a','message':'{{data.a}}','data':{'a':['~~data',1]}}}"),
        Arguments.of(
            "POST",
            "/emit",
            "{'mechanism':'evt','path':'mutated.a.b','key':'k','data':{'a':[1,'b']}}"),
        Arguments.of("POST", "/emit", "{'path_strings':['evt|mutated.a','*|mutated.b'],'data':{}}"),
        Arguments.of("POST", "/match", "{'mechanism':'cbh','path':'mutated.a.b'}"),
        Arguments.of(
            "POST",
            "/replays",
            "{'from':'2020-01-01T00:00:00Z','to':'2020-01-02T00:00:00Z','path':'mutated.*'}"),
        Arguments.of(
            "POST",
            "/interpolate",
            "{'field':['~~a[0].b','{{#each a}}{{@index}} {{#if_eq b"
                + " 1}}{emoji:star}{{/if_eq}}{{/each}}','{{deterministicuuid c 2}} {{stublink c}}"
                + " {{lookup a 0}}'],'data':{'a':[{'b':1}],'c':'A'}}"),
        sending(
            "'meta_whatsapp':{'whatsapp_profile_name':'NAME','message_type':'menu','params':{'menu':{'header':'h','body':'**{{name}}**"
                + " [a](b)','footer':'f','options':[{'id':'a','title':'A'}]},'whatsapp_format':{'convert_from':'markdown'}},'stubsession':{'set_new_with_timeout_hours':1,'set_nextreply_with_timeout_minutes':5,'specificreply_uuid':'u'}}",
            "27820000001"),
        sending(
            "'meta_whatsapp':{'whatsapp_profile_name':'NAME','message_type':'template','params':{'template':{'whatsapp_template_name':'t','whatsapp_template_params_array':['a',2],'language':'en'}}}",
            "27820000001"),
        sending(
            "'telegram':{'bot_name':'NAME','message_type':'text','text':'*{{name}}* `a`"
                + " <b>','message_thread_id':4}",
            "5550001"),
        sending(
            "'email':{'mailbox_name':'NAME','subject':'Hi"
                + " {{name}}','message':'a','html':'<p>{{name}}</p>','cc':['b@example.com']}",
            "ann@example.com"));
  }

  private static Arguments sending(String platform, String to) {
    return Arguments.of(
        "POST",
        "/notifications",
        "{'stubref':'A','priority':1,'data':{'name':'Ann'},'send_to':{'c':{'type':'raw','value':['"
            + to
            + "']}},'platforms':{"
            + platform
            + "}}");
  }

  @ParameterizedTest(name = "{index} {0} {1}")
  @MethodSource("samples")
  @LenientRequests
  void noBodyGetsAServerError(String method, String path, String sample) {
    String sound = Http.json(sample);
    assertThat(send(method, path, sound.getBytes(UTF_8)).status())
        .as("the sample itself")
        .isBetween(200, 202);
    List<String> failures = new ArrayList<>();
    for (int i = 0; i < Mutator.CASES / 4; i++) {
      byte[] body = new Mutator(sample + i).json(sound);
      Http.Answer answer = send(method, path, body);
      if (answer.status() >= 500
          || (answer.status() >= 300
              && (!answer.header("Content-Type").contains("problem+json")
                  || answer.at("/detail").isBlank()))) {
        failures.add(answer.text() + " for " + Mutator.show(body));
      }
    }
    if (method.equals("PUT")) {
      HTTP.delete(path).expect(204);
    }
    assertThat(failures).isEmpty();
  }

  private static Http.Answer send(String method, String path, byte[] body) {
    byte[] named = new String(body, ISO_8859_1).replace("NAME", NAME).getBytes(ISO_8859_1);
    return Http.send(
        HTTP.api(path)
            .timeout(Duration.ofSeconds(20))
            .method(method, HttpRequest.BodyPublishers.ofByteArray(named)));
  }
}
