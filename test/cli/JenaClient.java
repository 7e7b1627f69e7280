import org.apache.jena.rdf.model.Model;
import org.apache.jena.rdf.model.ModelFactory;
import org.apache.jena.rdfconnection.RDFConnection;
import org.apache.jena.rdfconnection.RDFConnectionRemote;

/** Works on the endpoint at the given URL with Jena's defaults, and prints what it sees. */
public class JenaClient {
    public static void main(String[] arguments) {
        Model model = ModelFactory.createDefaultModel();
        model.createResource("urn:x:a").addProperty(model.createProperty("urn:x:p"), "\u00e9", "fr");
        try (RDFConnection store = RDFConnectionRemote.service(arguments[0])
                .queryEndpoint("sparql").updateEndpoint("sparql").gspEndpoint("store").build()) {
            store.put("urn:x:g", model);
            store.load(model);
            store.update("INSERT DATA { <urn:x:b> <urn:x:p> 2 }");
            store.querySelect("SELECT ?s { ?s ?p ?o } ORDER BY ?s",
                    row -> System.out.println(row.get("s")));
            System.out.println(store.queryAsk("ASK { GRAPH ?g { ?s ?p ?o } }"));
            System.out.println(store.queryConstruct("CONSTRUCT WHERE { ?s ?p ?o }").size());
            System.out.println(store.queryDescribe("DESCRIBE <urn:x:a>").isIsomorphicWith(model));
            System.out.println(store.fetch("urn:x:g").isIsomorphicWith(model));
            store.delete("urn:x:g");
            System.out.println(store.queryAsk("ASK { GRAPH ?g { ?s ?p ?o } }"));
        }
    }
}
