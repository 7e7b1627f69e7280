import java.io.File;
import org.semanticweb.elk.owlapi.ElkReasonerFactory;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.model.OWLOntology;
import org.semanticweb.owlapi.reasoner.InferenceType;
import org.semanticweb.owlapi.reasoner.OWLReasoner;

/** Parses a file once, and prints the seconds that each of so many new reasoners takes for it. */
public class Elk {
  public static void main(String[] arguments) throws Exception {
    OWLOntology ontology =
        OWLManager.createOWLOntologyManager()
            .loadOntologyFromOntologyDocument(new File(arguments[0]));
    for (int round = Integer.parseInt(arguments[1]); round > 0; round--) {
      long start = System.nanoTime();
      OWLReasoner reasoner = new ElkReasonerFactory().createReasoner(ontology);
      reasoner.precomputeInferences(InferenceType.CLASS_HIERARCHY);
      System.out.println((System.nanoTime() - start) / 1e9);
      reasoner.dispose();
    }
  }
}
