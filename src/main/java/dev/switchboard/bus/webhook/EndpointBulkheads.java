package dev.switchboard.bus.webhook;

import dev.switchboard.message.Fingerprint;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/**
 * Limits a node's calls in flight, and the memory of their events, for each URL and each server.
 * Neither a URL that hangs nor a server with many such URLs can use up the node's capacity.
 */
final class EndpointBulkheads {
  static final int MAX_CALLS = 1024;
  private static final long MAX_CHARACTERS = 48 << 20;
  private static final long MAX_CHARACTERS_PER_URL = 4 << 20;
  private static final int URLS_PER_SERVER = 4;

  private final int callsPerUrl;
  private final EndpointThrottle throttle;
  private final Usage all = new Usage();
  private final Map<UUID, Usage> servers = new HashMap<>();
  private final Map<UUID, Usage> urls = new HashMap<>();

  /** The server and URL that one call counts against, and the size of its event. */
  record Demand(UUID server, UUID url, long characters) {}

  private static final class Usage {
    int calls;
    long characters;

    void add(Demand demand) {
      calls++;
      characters += demand.characters();
    }

    boolean reaches(int maxCalls, long maxCharacters) {
      return calls >= maxCalls || characters >= maxCharacters;
    }
  }

  EndpointBulkheads(int callsPerUrl, EndpointThrottle throttle, List<Demand> inFlight) {
    this.throttle = throttle;
    this.callsPerUrl = callsPerUrl;
    inFlight.forEach(this::add);
  }

  /** Counts the call and returns true if every limit has room for it. */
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

  /** Half of the node's capacity is reserved for servers that have no call in flight. */
  private boolean serverIsFull(UUID server) {
    Usage usage = servers.get(server);
    return usage != null
        && (all.reaches(MAX_CALLS / 2, MAX_CHARACTERS / 2)
            || usage.reaches(
                URLS_PER_SERVER * callsPerUrl, URLS_PER_SERVER * MAX_CHARACTERS_PER_URL));
  }

  private boolean urlIsFull(UUID url) {
    Usage usage = urls.get(url);
    return usage != null && usage.reaches(throttle.callsFor(url), MAX_CHARACTERS_PER_URL);
  }

  private void add(Demand demand) {
    all.add(demand);
    servers.computeIfAbsent(demand.server(), unused -> new Usage()).add(demand);
    urls.computeIfAbsent(demand.url(), unused -> new Usage()).add(demand);
  }

  static UUID serverOf(String url) {
    Endpoint endpoint = Endpoint.parse(url);
    return Fingerprint.of(endpoint.host(), Integer.toString(endpoint.port()));
  }
}
