--
-- Cache labelling
--

-- An IRI can be too long for a B-tree, so a hash index keeps them unique.
CREATE TABLE onto.cache_labels (
    concept text COLLATE "C" NOT NULL,
    keep boolean NOT NULL,
    CONSTRAINT one_label_for_a_class EXCLUDE USING hash (concept WITH =)
);
ALTER TABLE onto.cache_labels REPLICA IDENTITY FULL;
COMMENT ON TABLE onto.cache_labels IS 'the classes, by IRI, that the cache must or must not keep';
SELECT pg_catalog.pg_extension_config_dump('onto.cache_labels', '');
GRANT SELECT ON onto.cache_labels TO onto_reader, onto_writer;

CREATE FUNCTION onto.note_labels() RETURNS trigger
    AS 'MODULE_PATHNAME', 'onto_note_labels' LANGUAGE c;
COMMENT ON FUNCTION onto.note_labels IS 'has every connection read onto.cache_labels again';
REVOKE ALL ON FUNCTION onto.note_labels FROM PUBLIC;

CREATE TRIGGER note_row AFTER INSERT OR UPDATE OR DELETE ON onto.cache_labels
    FOR EACH ROW EXECUTE FUNCTION onto.note_labels();
CREATE TRIGGER note_truncate AFTER TRUNCATE ON onto.cache_labels
    EXECUTE FUNCTION onto.note_labels();
ALTER TABLE onto.cache_labels ENABLE ALWAYS TRIGGER note_row, ENABLE ALWAYS TRIGGER note_truncate;

CREATE FUNCTION onto.advise(model text = 'engine', workload jsonb = NULL, costs jsonb = NULL)
    RETURNS TABLE (concept text, keep boolean, queries float8, updates float8, size float8,
                   requests float8, cost float8, cost_advised float8, cost_everywhere float8,
                   cost_nowhere float8, optimal boolean)
    AS 'MODULE_PATHNAME', 'onto_advise' LANGUAGE c PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.advise IS 'which named classes are worth caching, and the expected cost';

CREATE FUNCTION onto.unit_costs()
    RETURNS TABLE (lookup float8, reduction float8, storage float8, merge float8,
                   hit float8, entry float8, watch float8)
    AS 'MODULE_PATHNAME', 'onto_unit_costs' LANGUAGE c PARALLEL RESTRICTED ROWS 1;
COMMENT ON FUNCTION onto.unit_costs IS 'the measured microseconds on which the advice rests';

CREATE FUNCTION onto.apply_advice(model text = 'engine', workload jsonb = NULL, costs jsonb = NULL)
    RETURNS bigint
    AS 'MODULE_PATHNAME', 'onto_apply_advice' LANGUAGE c;
COMMENT ON FUNCTION onto.apply_advice IS 'makes the cache follow the advice; returns the classes labelled';

CREATE FUNCTION onto.clear_advice() RETURNS bigint LANGUAGE sql
BEGIN ATOMIC
    WITH cleared AS (DELETE FROM onto.cache_labels RETURNING 1)
    SELECT pg_catalog.count(*) FROM cleared;
END;
COMMENT ON FUNCTION onto.clear_advice IS 'removes all cache labels; returns how many';
