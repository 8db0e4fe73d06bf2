package dev.switchboard.channel;

import dev.switchboard.message.Fingerprint;
import dev.switchboard.profile.Profile;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One message, status or notice of a request. */
public final class InboundItem {
  private final Profile<?> profile;
  private final List<UUID> dedupeKeys;
  private final byte[] raw;
  private final Supplier<byte[]> retryInput;
  private final ParsedItem reading;
  private final List<ItemFile> files;
  private final @Nullable Runnable whenAccepted;
  private final @Nullable RawFile rawFile;

  private record RawFile(UUID id, int characters) {}

  /**
   * Describes an item.
   *
   * @param dedupeKeys it is a duplicate if any has been seen; parked, it is known by the first
   * @param raw its own part of the request
   * @param retryInput what the channel's {@link ParkedItemReader} needs, asked for only if it is
   *     parked
   */
  public InboundItem(
      Profile<?> profile,
      List<UUID> dedupeKeys,
      byte[] raw,
      Supplier<byte[]> retryInput,
      ParsedItem reading) {
    this(profile, dedupeKeys, raw, retryInput, reading, List.of(), null, null);
  }

  private InboundItem(
      Profile<?> profile,
      List<UUID> dedupeKeys,
      byte[] raw,
      Supplier<byte[]> retryInput,
      ParsedItem reading,
      List<ItemFile> files,
      @Nullable Runnable whenAccepted,
      @Nullable RawFile rawFile) {
    this.rawFile = rawFile;
    this.whenAccepted = whenAccepted;
    this.files = files;
    this.profile = profile;
    this.dedupeKeys = dedupeKeys;
    this.raw = raw;
    this.retryInput = retryInput;
    this.reading = reading;
  }

  /** Bytes that could not be told apart any further. A retry reads the same bytes again. */
  public static InboundItem unreadable(Profile<?> profile, byte[] raw, String reason) {
    UUID key = Fingerprint.of(profile.id().key(), "unreadable", Fingerprint.ofBytes(raw));
    return new InboundItem(profile, List.of(key), raw, () -> raw, new ParsedItem.Parked(reason));
  }

  /** The same item, with the files that are kept if it is. */
  public InboundItem withFiles(List<ItemFile> itsFiles) {
    return new InboundItem(
        profile, dedupeKeys, raw, retryInput, reading, itsFiles, whenAccepted, rawFile);
  }

  /** The same item, with something quick to do once it is routed and committed. */
  public InboundItem whenAccepted(Runnable action) {
    return new InboundItem(profile, dedupeKeys, raw, retryInput, reading, files, action, rawFile);
  }

  /**
   * The same item, for bytes too large for the log's row: they are in this written file, and so
   * many characters were read from them.
   */
  public InboundItem withRawIn(UUID file, int characters) {
    return new InboundItem(
        profile,
        dedupeKeys,
        raw,
        retryInput,
        reading,
        files,
        whenAccepted,
        new RawFile(file, characters));
  }

  /** The size of its input, as far as that is held in memory and published. */
  public int weight() {
    return rawFile == null ? raw.length : rawFile.characters();
  }

  public @Nullable UUID rawFile() {
    return rawFile == null ? null : rawFile.id();
  }

  public @Nullable Runnable whenAccepted() {
    return whenAccepted;
  }

  public List<ItemFile> files() {
    return rawFile == null
        ? files
        : Stream.concat(files.stream(), Stream.of(new ItemFile.Stored(rawFile.id()))).toList();
  }

  public Profile<?> profile() {
    return profile;
  }

  public List<UUID> dedupeKeys() {
    return dedupeKeys;
  }

  public byte[] raw() {
    return raw;
  }

  public byte[] retryInput() {
    return retryInput.get();
  }

  public ParsedItem reading() {
    return reading;
  }

  public boolean isParked() {
    return reading instanceof ParsedItem.Parked;
  }

  public InboundItem parked(String reason) {
    return new InboundItem(
        profile, dedupeKeys, raw, retryInput, new ParsedItem.Parked(reason), files, null, rawFile);
  }
}
