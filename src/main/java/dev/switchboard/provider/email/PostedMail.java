package dev.switchboard.provider.email;

import dev.switchboard.provider.email.formats.Format;
import dev.switchboard.provider.email.mime.Bytes;
import java.util.List;

/** An unparsed mail, with the envelope recipients that the request gave separately. */
public record PostedMail(Format format, List<String> recipients, Bytes body) {}
