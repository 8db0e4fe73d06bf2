/**
 * The WhatsApp Cloud API of Meta. One signed request holds entries, an entry holds changes, and a
 * change holds messages and statuses for one business number. Each of those becomes an item, so
 * that one malformed part is parked without its neighbours. A person may be named by a phone
 * number, a user id or both, and all of these lead to the same conversation.
 */
package dev.switchboard.provider.whatsapp;
