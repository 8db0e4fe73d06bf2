package dev.switchboard.conversation;

/**
 * The order in which every {@link ConversationTransaction} writes. Writes take row locks too, so
 * using one order everywhere keeps transactions from deadlocking. Only the retry of a parked item
 * writes earlier: it deletes the parked entry first, to learn whether another retry has taken it.
 */
public enum WriteStep {
  /** These come first, so that a transaction that loses the race for a key has wasted little. */
  DEDUPE_KEYS,
  /** These come before the conversations, so that a merge also moves the new file rows. */
  FILES,
  /** This step writes conversations, identifiers and specific replies, and then the merges. */
  CONVERSATIONS,
  /** This step adds notifications, which the next step writes. */
  INTERACTION_REQUESTS,
  NOTIFICATIONS,
  /**
   * This step locks the matching registrations and writes the outbox. New conversations have been
   * inserted by now, so outbox positions follow each conversation's sequence.
   */
  BUS,
  /** The log follows the bus, because it records which registrations fired. */
  LOG,
  /** All of a profile's sends share its rate row, so it is locked as late as possible. */
  SEND_RATE
}
