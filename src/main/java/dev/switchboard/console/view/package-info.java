/** Links, formats and view models that the templates of several sections use. */
package dev.switchboard.console.view;
