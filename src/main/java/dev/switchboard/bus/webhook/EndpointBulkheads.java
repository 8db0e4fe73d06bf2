package dev.switchboard.bus.webhook;

import dev.switchboard.message.Fingerprint;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/**
 * Divides a node's calls, and the memory of their events, among URLs and servers. Neither a hanging
 * URL nor a hanging server with many URLs can take them all.
 */
final class EndpointBulkheads {
  static final int MAX_CALLS = 1024;
  private static final long MAX_CHARACTERS = 48 << 20;
  private static final long URL_CHARACTERS = 4 << 20;
  private static final int URLS_A_SERVER = 4;

  private final int callsPerUrl;
  private final Use all = new Use();
  private final Map<UUID, Use> servers = new HashMap<>();
  private final Map<UUID, Use> urls = new HashMap<>();

  /** What one call takes, and of whose shares. */
  record Demand(UUID server, UUID url, long characters) {}

  private static final class Use {
    int calls;
    long characters;

    void add(Demand demand) {
      calls++;
      characters += demand.characters();
    }

    boolean reaches(int mostCalls, long mostCharacters) {
      return calls >= mostCalls || characters >= mostCharacters;
    }
  }

  EndpointBulkheads(int callsPerUrl, List<Demand> underWay) {
    this.callsPerUrl = callsPerUrl;
    underWay.forEach(this::add);
  }

  /** Counts the call in, if there is room for it. */
  boolean admit(Demand demand) {
    boolean room = !isFull() && !serverIsFull(demand.server()) && !urlIsFull(demand.url());
    if (room) {
      add(demand);
    }
    return room;
  }

  boolean isFull() {
    return all.reaches(MAX_CALLS, MAX_CHARACTERS);
  }

  List<UUID> fullServers() {
    return servers.keySet().stream().filter(this::serverIsFull).toList();
  }

  List<UUID> fullUrls() {
    return urls.keySet().stream().filter(this::urlIsFull).toList();
  }

  /** The second half of everything is kept for servers with no call under way. */
  private boolean serverIsFull(UUID server) {
    Use use = servers.get(server);
    return use != null
        && (all.reaches(MAX_CALLS / 2, MAX_CHARACTERS / 2)
            || use.reaches(URLS_A_SERVER * callsPerUrl, URLS_A_SERVER * URL_CHARACTERS));
  }

  private boolean urlIsFull(UUID url) {
    Use use = urls.get(url);
    return use != null && use.reaches(callsPerUrl, URL_CHARACTERS);
  }

  private void add(Demand demand) {
    all.add(demand);
    servers.computeIfAbsent(demand.server(), unused -> new Use()).add(demand);
    urls.computeIfAbsent(demand.url(), unused -> new Use()).add(demand);
  }

  static UUID serverOf(String url) {
    Endpoint endpoint = Endpoint.parse(url);
    return Fingerprint.of(endpoint.host(), Integer.toString(endpoint.port()));
  }
}
