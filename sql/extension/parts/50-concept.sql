--
-- Class expressions
--

CREATE FUNCTION onto.instances(expression text) RETURNS SETOF text
    AS 'MODULE_PATHNAME', 'onto_instances' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.instances IS 'the IRIs of the instances of a class expression';

CREATE FUNCTION onto.count_instances(expression text) RETURNS bigint
    AS 'MODULE_PATHNAME', 'onto_count_instances' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED
    COST 500;
COMMENT ON FUNCTION onto.count_instances IS 'how many named instances a class expression has';

CREATE FUNCTION onto.is_instance(iri text, expression text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'onto_is_instance' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED
    COST 500;
COMMENT ON FUNCTION onto.is_instance IS 'whether an individual is an instance of a class expression';

CREATE FUNCTION onto.classes_of(iri text) RETURNS SETOF text
    AS 'MODULE_PATHNAME', 'onto_classes_of' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED
    COST 500 ROWS 10;
COMMENT ON FUNCTION onto.classes_of IS 'the named classes that an individual is entailed to be in';

CREATE FUNCTION onto.warm() RETURNS bigint
    AS 'MODULE_PATHNAME', 'onto_warm' LANGUAGE c PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.warm IS
    'caches every A, not A, r some Thing and r some A that has room; returns how many';

CREATE FUNCTION onto.add_axiom(axiom text) RETURNS bigint
    AS 'MODULE_PATHNAME', 'onto_add_axiom' LANGUAGE c STRICT;
COMMENT ON FUNCTION onto.add_axiom IS 'stores an axiom as OWL triples; returns the triples added';

CREATE FUNCTION onto.drop_axiom(axiom text) RETURNS bigint
    AS 'MODULE_PATHNAME', 'onto_drop_axiom' LANGUAGE c STRICT;
COMMENT ON FUNCTION onto.drop_axiom IS 'removes the triples of an axiom; returns how many';

CREATE FUNCTION onto.list_concepts()
    RETURNS TABLE (iri text, label text, parents text[], instances bigint)
    AS 'MODULE_PATHNAME', 'onto_list_concepts' LANGUAGE c STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.list_concepts IS 'see the view onto.concepts';

CREATE FUNCTION onto.list_ignored_axioms() RETURNS TABLE (axiom text, reason text)
    AS 'MODULE_PATHNAME', 'onto_list_ignored_axioms' LANGUAGE c STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.list_ignored_axioms IS 'see the view onto.ignored_axioms';

CREATE VIEW onto.concepts AS SELECT * FROM onto.list_concepts();
COMMENT ON VIEW onto.concepts IS 'the named classes, their stated parents and their entailed sizes';

CREATE VIEW onto.ignored_axioms AS SELECT * FROM onto.list_ignored_axioms();
COMMENT ON VIEW onto.ignored_axioms IS 'the axioms that the reasoner does not use, or uses in part';

GRANT SELECT ON onto.concepts, onto.ignored_axioms TO onto_reader, onto_writer;

