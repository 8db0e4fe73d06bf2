/**
 * The web console, with a package for each section. Pages call the same services as the API and
 * hold no SQL. A page's template is the record nested in it: {@code MessagePage.MessageDetail}
 * renders {@code templates/MessagePage/MessageDetail.html}.
 */
package dev.switchboard.console;
