package dev.switchboard.provider.whatsapp.send;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.switchboard.channel.StoredFiles;
import dev.switchboard.platform.error.RequestException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.UUID;

/** The first bytes of a stored file, for the rules of Meta that a content type does not settle. */
final class FileHeader {
  private static final int LENGTH = 40;
  private static final int STICKER_PIXELS = 512;
  private static final int MAX_STICKER_BYTES = 100 << 10;
  private static final int MAX_ANIMATED_STICKER_BYTES = 500 << 10;

  private final byte[] bytes;

  private FileHeader(byte[] bytes) {
    this.bytes = Arrays.copyOf(bytes, LENGTH);
  }

  static FileHeader of(StoredFiles files, UUID id) {
    try (InputStream in = files.open(id)) {
      return new FileHeader(in.readNBytes(LENGTH));
    } catch (IOException e) {
      throw RequestException.unavailable("The file " + id + " cannot be read just now.");
    }
  }

  /** An Ogg file names its codec at the start of its first packet. */
  boolean isVorbis() {
    return has(0, "OggS") && has(29, "vorbis");
  }

  /** Each of WebP's three formats (extended, lossless and lossy) stores its size in its own way. */
  boolean isSticker(long size) {
    boolean animated = has(8, "WEBPVP8X") && (bytes[20] & 2) != 0;
    if (size > (animated ? MAX_ANIMATED_STICKER_BYTES : MAX_STICKER_BYTES)) {
      return false;
    }
    if (has(8, "WEBPVP8X")) {
      return isStickerSize(bits(24, 0, 24) + 1, bits(27, 0, 24) + 1);
    }
    if (has(8, "WEBPVP8L")) {
      return isStickerSize(bits(21, 0, 14) + 1, bits(21, 14, 14) + 1);
    }
    return has(8, "WEBPVP8 ") && isStickerSize(bits(26, 0, 14), bits(28, 0, 14));
  }

  private static boolean isStickerSize(int width, int height) {
    return width == STICKER_PIXELS && height == STICKER_PIXELS;
  }

  private boolean has(int offset, String signature) {
    return new String(bytes, offset, signature.length(), ISO_8859_1).equals(signature);
  }

  /** Reads some bits of the little-endian number at this offset. */
  private int bits(int offset, int skip, int count) {
    int number = 0;
    for (int i = 3; i >= 0; i--) {
      number = (number << 8) | (bytes[offset + i] & 0xFF);
    }
    return (number >>> skip) & ((1 << count) - 1);
  }
}
