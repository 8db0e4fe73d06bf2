package dev.switchboard.provider.email;

import dev.switchboard.provider.email.formats.Format;
import dev.switchboard.provider.email.mime.Bytes;
import java.util.List;

/** A mail as it arrived, with the envelope recipients that came beside it. */
public record PostedMail(Format format, List<String> recipients, Bytes body) {}
