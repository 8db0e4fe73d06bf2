package dev.switchboard.conversation.api;

import dev.switchboard.conversation.ConversationView;
import dev.switchboard.conversation.api.ConversationService.SetNextReply;
import dev.switchboard.conversation.api.ConversationService.SetSpecificReply;
import dev.switchboard.conversation.api.ConversationService.SetStubSession;
import dev.switchboard.conversation.api.ConversationService.SpecificReplyView;
import dev.switchboard.conversation.api.ConversationService.TiedMessage;
import dev.switchboard.platform.api.Check;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jspecify.annotations.Nullable;

@Path("/api/v1/conversations/{channel}/{profile}/{peer}")
public final class ConversationResource {
  private final ConversationService service;

  ConversationResource(ConversationService service) {
    this.service = service;
  }

  @GET
  public ConversationView read(@BeanParam ConversationAddress address) {
    return service.read(address);
  }

  @DELETE
  public void erase(@BeanParam ConversationAddress address) {
    service.erase(address);
  }

  @PUT
  @Path("/stubsession")
  public ConversationView.Binding setStubSession(
      @BeanParam ConversationAddress address, @Nullable SetStubSession body) {
    return service.setStubSession(address, Check.required(body, "body"));
  }

  @DELETE
  @Path("/stubsession")
  public void cancelStubSession(@BeanParam ConversationAddress address) {
    service.cancelStubSession(address);
  }

  @PUT
  @Path("/nextreply")
  public ConversationView.Binding setNextReply(
      @BeanParam ConversationAddress address, @Nullable SetNextReply body) {
    return service.setNextReply(address, Check.required(body, "body"));
  }

  @DELETE
  @Path("/nextreply")
  public void cancelNextReply(@BeanParam ConversationAddress address) {
    service.cancelNextReply(address);
  }

  @POST
  @Path("/specificreplies")
  @ResponseStatus(201)
  public SpecificReplyView setSpecificReply(
      @BeanParam ConversationAddress address, @Nullable SetSpecificReply body) {
    return service.setSpecificReply(address, Check.required(body, "body"));
  }

  @POST
  @Path("/message-ids")
  @ResponseStatus(201)
  public TiedMessage tieMessageId(
      @BeanParam ConversationAddress address, @Nullable TiedMessage body) {
    return service.tieMessageId(address, Check.required(body, "body"));
  }
}
