import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.apache.jena.query.Dataset;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryExecution;
import org.apache.jena.query.QueryExecutionFactory;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.query.ResultSetFormatter;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.sparql.core.DatasetDescription;
import org.apache.jena.sparql.core.DynamicDatasets;
import org.apache.jena.system.Txn;
import org.apache.jena.tdb2.TDB2Factory;

/** Jena's TDB2 and query engine on loopback, since Debian has those but not Fuseki. Arguments: PORT FILE... */
public class JenaEndpoint {
    static final Dataset store = TDB2Factory.createDataset();

    public static void main(String[] arguments) throws IOException {
        for (String file : List.of(arguments).subList(1, arguments.length)) {
            Txn.executeWrite(store, () -> RDFDataMgr.read(store, file));
        }
        HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", Integer.parseInt(arguments[0])), 0);
        server.createContext("/", JenaEndpoint::answer);
        server.start();
    }

    static void answer(HttpExchange exchange) throws IOException {
        String posted = new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8);
        String form = exchange.getRequestURI().getRawQuery() + "&" + posted;
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        int status = 200;
        try {
            Txn.executeRead(store, () -> run(form, body));
            exchange.getResponseHeaders().set("Content-Type", "application/sparql-results+json");
        } catch (RuntimeException error) {
            status = 400;
            body.reset();
            body.write(error.toString().getBytes(StandardCharsets.UTF_8));
        }
        exchange.sendResponseHeaders(status, body.size());
        body.writeTo(exchange.getResponseBody());
        exchange.close();
    }

    static void run(String form, ByteArrayOutputStream body) {
        Query query = QueryFactory.create(values(form, "query").get(0));
        DatasetDescription graphs =
                DatasetDescription.create(values(form, "default-graph-uri"), values(form, "named-graph-uri"));
        Dataset dataset = graphs.isEmpty() ? store : DynamicDatasets.dynamicDataset(graphs, store, false);
        try (QueryExecution execution = QueryExecutionFactory.create(query, dataset)) {
            if (query.isAskType()) {
                ResultSetFormatter.outputAsJSON(body, execution.execAsk());
            } else {
                ResultSetFormatter.outputAsJSON(body, execution.execSelect());
            }
        }
    }

    static List<String> values(String form, String name) {
        List<String> values = new ArrayList<>();
        for (String field : form.split("&")) {
            if (field.startsWith(name + "=")) {
                values.add(URLDecoder.decode(field.substring(name.length() + 1), StandardCharsets.UTF_8));
            }
        }
        return values;
    }
}
