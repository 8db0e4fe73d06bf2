import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.openapitools.client.ApiClient;
import org.openapitools.client.ApiException;
import org.openapitools.client.api.BusApi;
import org.openapitools.client.api.ConversationsApi;
import org.openapitools.client.api.MessagesApi;
import org.openapitools.client.api.NotificationsApi;
import org.openapitools.client.api.ProfilesApi;
import org.openapitools.client.model.*;

/**
 * GeneratedClientDrill compiles this against the generated client. It prints what the node
 * answered.
 */
public class UseClient {
  private static final String CUSTOMER = "5550001";

  public static void main(String[] arguments) throws ApiException {
    // The client takes the node's address from the description.
    ApiClient client = new ApiClient();
    String key = System.getenv("API_KEY");
    client.setRequestInterceptor(request -> request.header("Authorization", "Bearer " + key));

    saveProfiles(new ProfilesApi(client), arguments[0]);
    notify(client, arguments[0]);
    emit(new BusApi(client), arguments[0]);
    LogEntryPage log =
        new MessagesApi(client)
            .listMessages(
                "whatsapp", "demo", null, null, RouteKind.UNSOLICITED, null, null, null, null, 1);
    System.out.println(
        "logged for "
            + log.getItems().get(0).getData().getIncomingWhatsappData().getWhatsappProfileName());
  }

  private static void saveProfiles(ProfilesApi profiles, String name) throws ApiException {
    TelegramProfile saved =
        profiles.saveTelegramProfile(
            name, new TelegramProfile().webhookSecret("secret").sandbox(true));
    TelegramProfile edited = profiles.saveTelegramProfile(name, saved.commands(true));
    System.out.println(
        "profile has " + edited.getSecretsSet() + " and commands " + edited.getCommands());

    profiles.saveWhatsAppProfile(
        name, new WhatsAppProfile().phoneNumberId(name).appSecret("a").verifyToken("v"));
    profiles.saveEmailProfile(name, new EmailProfile().address("help@shop.example"));
    List<String> kinds =
        profiles.listProfiles(null, 500).getItems().stream()
            .map(profile -> profile.getActualInstance().getClass().getSimpleName())
            .distinct()
            .toList();
    System.out.println("listed " + kinds);
  }

  private static void notify(ApiClient client, String name) throws ApiException {
    TelegramMessage question =
        new TelegramMessage()
            .botName(name)
            .messageType(TelegramMessage.MessageTypeEnum.MENU)
            .menu(
                new Menu()
                    .body("Hello {{name}}")
                    .addOptionsItem(new MenuOption().id("yes").title("Yes")))
            .stubsession(
                new ReplyRouting().setNewWithTimeoutHours(new NumberOrTemplate(BigDecimal.ONE)));
    NotificationRequest request =
        new NotificationRequest()
            .stubref("ORDER-1")
            .data(Map.of("name", "Ann"))
            .putSendToItem("customer", new Recipient().value(new RecipientValue(CUSTOMER)))
            .platforms(new Platforms().telegram(question));

    NotificationsApi notifications = new NotificationsApi(client);
    UUID id = notifications.sendNotification(request, null).getNotifications().get(0).getId();
    System.out.println(
        "notified " + notifications.getNotification(id).getParts().get(0).getContent().getText());
    Conversation conversation =
        new ConversationsApi(client).getConversation("telegram", name, CUSTOMER);
    System.out.println("session of " + conversation.getStubsession().getStubref());
  }

  private static void emit(BusApi bus, String name) throws ApiException {
    EmitRequest request =
        new EmitRequest()
            .mechanism(EmitRequest.MechanismEnum.EVT)
            .path(name + ".paid")
            .data(Map.of("total", 250));
    System.out.println("emitted " + bus.emit(request, null).getEvents().get(0).getId());
  }
}
