package dev.switchboard.platform.api;

/** Marks a record as a request body: it is read within the limits, and a typo is a 400. */
public interface ApiBody {}
