package dev.switchboard.console.web;

import io.vertx.ext.web.Router;
import java.util.function.Function;

/** A part of the console. Whatever it adds lies behind the sign-in. */
public interface Section {
  void addTo(Routes routes);

  /** Paths are below {@code /console}. Handlers may block. */
  final class Routes {
    private final Router router;
    private final Answers answers;

    Routes(Router router, Answers answers) {
      this.router = router;
      this.answers = answers;
    }

    public void get(String path, Function<PageRequest, PageResponse> handler) {
      router
          .get(ConsoleRouter.ROOT + path)
          .blockingHandler(context -> answers.give(context, handler), false);
    }

    public void post(String path, Function<PageRequest, PageResponse> handler) {
      router
          .post(ConsoleRouter.ROOT + path)
          .blockingHandler(context -> answers.give(context, handler), false);
    }
  }
}
