package dev.switchboard.provider.telegram;

import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;

/** Registers, shows and removes a bot's webhook at Telegram. */
@Path("/api/v1/profiles/telegram/{name}/webhook")
public final class WebhookRegistrationResource {
  private final WebhookRegistration registration;

  WebhookRegistrationResource(WebhookRegistration registration) {
    this.registration = registration;
  }

  @POST
  public WebhookRegistration.Registered register(@PathParam("name") String name) {
    return registration.register(name);
  }

  @GET
  public WebhookRegistration.WebhookInfo read(@PathParam("name") String name) {
    return registration.read(name);
  }

  @DELETE
  public void remove(@PathParam("name") String name) {
    registration.remove(name);
  }
}
