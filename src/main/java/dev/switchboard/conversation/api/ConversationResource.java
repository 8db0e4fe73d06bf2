package dev.switchboard.conversation.api;

import dev.switchboard.conversation.ConversationView;
import dev.switchboard.conversation.api.ConversationService.SetNextReply;
import dev.switchboard.conversation.api.ConversationService.SetSpecificReply;
import dev.switchboard.conversation.api.ConversationService.SetStubSession;
import dev.switchboard.conversation.api.ConversationService.SpecificReplyView;
import dev.switchboard.conversation.api.ConversationService.TiedMessage;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import org.jboss.resteasy.reactive.ResponseStatus;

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
      @BeanParam ConversationAddress address, SetStubSession body) {
    return service.setStubSession(address, body);
  }

  @DELETE
  @Path("/stubsession")
  public void cancelStubSession(@BeanParam ConversationAddress address) {
    service.cancelStubSession(address);
  }

  @PUT
  @Path("/nextreply")
  public ConversationView.Binding setNextReply(
      @BeanParam ConversationAddress address, SetNextReply body) {
    return service.setNextReply(address, body);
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
      @BeanParam ConversationAddress address, SetSpecificReply body) {
    return service.setSpecificReply(address, body);
  }

  @POST
  @Path("/message-ids")
  @ResponseStatus(201)
  public TiedMessage tieMessageId(@BeanParam ConversationAddress address, TiedMessage body) {
    return service.tieMessageId(address, body);
  }
}
