package dev.switchboard.platform.api;

/** Marks a record as a request body, which {@link ApiBodyReader} reads. It is never null. */
public interface ApiBody {}
