package dev.switchboard.platform.database;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.util.List;

/** An {@link Sql} over an empty database, which records its statements and runs none. */
public final class RecordingSql {
  private RecordingSql() {}

  public static Sql into(List<String> statements) {
    ResultSet noRows = fake(ResultSet.class, (self, method, arguments) -> false);
    Connection connection =
        fake(
            Connection.class,
            (self, method, arguments) -> {
              if (!method.getName().equals("prepareStatement")) {
                return null;
              }
              statements.add(arguments[0].toString().strip().replaceAll("\\s+", " "));
              return fake(
                  PreparedStatement.class,
                  (statement, call, values) ->
                      switch (call.getName()) {
                        case "executeQuery" -> noRows;
                        case "executeUpdate" -> 0;
                        case "getConnection" -> self;
                        default -> null;
                      });
            });
    return new Sql(connection, afterCommit -> {});
  }

  private static <T> T fake(Class<T> type, InvocationHandler handler) {
    return type.cast(
        Proxy.newProxyInstance(
            RecordingSql.class.getClassLoader(), new Class<?>[] {type}, handler));
  }
}
