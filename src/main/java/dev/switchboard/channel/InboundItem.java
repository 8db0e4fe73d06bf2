package dev.switchboard.channel;

import dev.switchboard.message.Fingerprint;
import dev.switchboard.profile.Profile;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One message, status or notice of a request.
 *
 * @param dedupeKeys the item is a duplicate if any of these has been seen; a parked item is stored
 *     under the first
 * @param raw the item's own part of the request, for the log
 * @param retryInputSource gives what {@link Channel#reread} needs, and is called only if the item
 *     is parked
 * @param files the files that are kept if the item is
 * @param whenAccepted a quick action that runs once the item has been routed and committed
 * @param rawFile the stored file that takes the place of {@code raw} when that is too large for a
 *     row; it is among the files
 * @param weight the size of the input that is held in memory and published
 * @param stubCopies is null unless the profile lets a recipient's address name a stub
 */
@SuppressWarnings("ArrayRecordComponent") // Items are never compared.
public record InboundItem(
    Profile<?> profile,
    List<UUID> dedupeKeys,
    byte[] raw,
    Supplier<byte[]> retryInputSource,
    ParsedItem parsed,
    List<ItemFile> files,
    @Nullable Runnable whenAccepted,
    @Nullable UUID rawFile,
    int weight,
    @Nullable StubCopies stubCopies) {

  public InboundItem(
      Profile<?> profile,
      List<UUID> dedupeKeys,
      byte[] raw,
      Supplier<byte[]> retryInput,
      ParsedItem parsed) {
    this(profile, dedupeKeys, raw, retryInput, parsed, List.of(), null, null, raw.length, null);
  }

  /** Parks bytes that cannot be split into items. A retry parses the same bytes again. */
  public static InboundItem unreadable(Profile<?> profile, byte[] raw, String reason) {
    UUID key = Fingerprint.of(profile.id().key(), "unreadable", Fingerprint.ofBytes(raw));
    return new InboundItem(profile, List.of(key), raw, () -> raw, new ParsedItem.Parked(reason));
  }

  public static int weightOf(List<InboundItem> items) {
    return items.stream().mapToInt(InboundItem::weight).sum();
  }

  public InboundItem withFiles(List<ItemFile> newFiles) {
    return with(parsed, newFiles, whenAccepted);
  }

  public InboundItem whenAccepted(Runnable action) {
    return with(parsed, files, action);
  }

  public InboundItem parked(String reason) {
    return with(new ParsedItem.Parked(reason), files, null);
  }

  public byte[] retryInput() {
    return retryInputSource.get();
  }

  public boolean isParked() {
    return parsed instanceof ParsedItem.Parked;
  }

  private InboundItem with(ParsedItem parsed, List<ItemFile> newFiles, @Nullable Runnable action) {
    return new InboundItem(
        profile,
        dedupeKeys,
        raw,
        retryInputSource,
        parsed,
        newFiles,
        action,
        rawFile,
        weight,
        stubCopies);
  }
}
