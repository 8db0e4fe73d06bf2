package dev.switchboard.provider.whatsapp.send;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.switchboard.channel.ReplyWindow;
import dev.switchboard.channel.send.PayloadChecks;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.LanguageCode;
import dev.switchboard.platform.json.Json;
import dev.switchboard.provider.whatsapp.WhatsAppChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An approved template, with the values for its body and any components in Meta's own form. */
record Template(
    String whatsappTemplateName,
    @Nullable List<JsonNode> whatsappTemplateParamsArray,
    @Nullable JsonNode language,
    @Nullable List<JsonNode> components) {
  private static final String PARAMS = "whatsapp_template_params_array";
  private static final int MAX_VALUE_LENGTH = 32_768;
  private static final Pattern WHITE_SPACE = Pattern.compile("[ \\t\\r\\n]++");

  Template {
    PayloadChecks.required(whatsappTemplateName, 512, "whatsapp_template_name");
  }

  /** Builds the interaction request, whose two quick replies carry the reply window's ids. */
  static Template interactionRequest(String name) {
    ReplyWindow window = WhatsAppChannel.REPLY_WINDOW;
    List<JsonNode> buttons = new ArrayList<>();
    for (String payload : List.of(window.allowId(), window.rejectId())) {
      ObjectNode button =
          Json.MAPPER
              .createObjectNode()
              .put("type", "button")
              .put("sub_type", "quick_reply")
              .put("index", Integer.toString(buttons.size()));
      button.putArray("parameters").addObject().put("type", "payload").put("payload", payload);
      buttons.add(button);
    }
    return new Template(name, null, null, buttons);
  }

  ObjectNode forMeta(String defaultLanguage) {
    JsonNode given =
        language == null || language.isNull() ? new TextNode(defaultLanguage) : language;
    String code = (given.isObject() ? given.path("code") : given).asText();
    Check.that(LanguageCode.Validator.accepts(code), "language", LanguageCode.MESSAGE);
    ObjectNode template = Json.MAPPER.createObjectNode().put("name", whatsappTemplateName);
    template.putObject("language").put("code", code.replace('-', '_'));
    List<JsonNode> values = PayloadChecks.items(whatsappTemplateParamsArray, PARAMS);
    if (!values.isEmpty()) {
      ArrayNode parameters =
          template.withArray("components").addObject().put("type", "body").putArray("parameters");
      values.forEach(
          value -> parameters.add(parameter(value, PARAMS + "[" + parameters.size() + "]")));
    }
    List<JsonNode> own = PayloadChecks.items(components, "components");
    for (int i = 0; i < own.size(); i++) {
      template
          .withArray("components")
          .add(component(own.get(i), "components[" + i + "]", !values.isEmpty()));
    }
    return template;
  }

  private static ObjectNode component(JsonNode given, String field, boolean hasBody) {
    Check.that(
        given.path("type").isTextual(),
        field + ".type",
        "is required, such as header, body or button");
    Check.that(
        !hasBody || !given.path("type").asText().equalsIgnoreCase("body"),
        field,
        "is a second body; give it here or in " + PARAMS);
    ObjectNode component = given.deepCopy();
    if (given.path("parameters").isArray()) {
      ArrayNode parameters = component.putArray("parameters");
      for (JsonNode value : given.path("parameters")) {
        parameters.add(parameter(value, field + ".parameters[" + parameters.size() + "]"));
      }
    }
    return component;
  }

  /** Meta refuses line breaks, tabs and five spaces in a row, so they become one space. */
  private static ObjectNode parameter(JsonNode given, String field) {
    ObjectNode parameter =
        given.isObject()
            ? given.deepCopy()
            : Json.MAPPER.createObjectNode().put("type", "text").set("text", given);
    if (parameter.path("type").asText().equalsIgnoreCase("text")) {
      JsonNode text = parameter.path("text");
      String value =
          PayloadChecks.required(
              text.isValueNode() && !text.isNull() ? text.asText() : null, MAX_VALUE_LENGTH, field);
      parameter.put(
          "text",
          WHITE_SPACE
              .matcher(value)
              .replaceAll(run -> run.group().matches(" {1,4}") ? run.group() : " "));
    }
    return parameter;
  }
}
