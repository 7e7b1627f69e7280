--
-- The cache
--

CREATE FUNCTION onto.cache_entries()
    RETURNS TABLE (qid bigint, kind text, key text, valid boolean, rows bigint, bytes bigint,
                   hit_count bigint, inv_count bigint, cost_ms float8, role regrole)
    AS 'MODULE_PATHNAME', 'onto_cache_entries' LANGUAGE c PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.cache_entries IS 'see the view onto.cache_query_result';

CREATE FUNCTION onto.cache_patterns()
    RETURNS TABLE (qid bigint, tid bigint, graphs text, subject onto.term,
                   predicate onto.term, object onto.term, graph onto.term)
    AS 'MODULE_PATHNAME', 'onto_cache_patterns' LANGUAGE c PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.cache_patterns IS 'see the views onto.cache_query_triple and onto.cache_query_rt';

CREATE FUNCTION onto.cache_counters()
    RETURNS TABLE (kind text, hits bigint, misses bigint, invalidations bigint,
                   evictions bigint, entries bigint, bytes bigint)
    AS 'MODULE_PATHNAME', 'onto_cache_counters' LANGUAGE c PARALLEL RESTRICTED ROWS 6;
COMMENT ON FUNCTION onto.cache_counters IS 'see the view onto.cache_stats';

CREATE FUNCTION onto.cache_bytes()
    RETURNS TABLE (limit_bytes bigint, used_bytes bigint, index_bytes bigint,
                   note_bytes bigint, pinned_bytes bigint)
    AS 'MODULE_PATHNAME', 'onto_cache_memory' LANGUAGE c PARALLEL RESTRICTED ROWS 1;
COMMENT ON FUNCTION onto.cache_bytes IS 'see the view onto.cache_memory';

CREATE VIEW onto.cache_query_result AS SELECT * FROM onto.cache_entries();
COMMENT ON VIEW onto.cache_query_result IS 'this database''s cache entries';

CREATE VIEW onto.cache_query_triple AS
    SELECT DISTINCT ON (tid) tid, graph, subject, predicate, object, graphs
    FROM onto.cache_patterns() ORDER BY tid;
COMMENT ON VIEW onto.cache_query_triple IS 'the patterns that entries depend on; NULL matches anything';

CREATE VIEW onto.cache_query_rt AS SELECT qid, tid FROM onto.cache_patterns();
COMMENT ON VIEW onto.cache_query_rt IS 'which entry depends on which pattern';

CREATE VIEW onto.cache_stats AS
    SELECT *, hits::float8 / NULLIF(hits + misses, 0) AS hit_ratio FROM onto.cache_counters();
COMMENT ON VIEW onto.cache_stats IS 'this database''s cache counters, a row for each kind of entry';

CREATE VIEW onto.cache_memory AS SELECT * FROM onto.cache_bytes();
COMMENT ON VIEW onto.cache_memory IS 'how much of onto.cache_size is in use, over all databases';

GRANT SELECT ON onto.cache_query_result, onto.cache_query_triple, onto.cache_query_rt,
    onto.cache_stats, onto.cache_memory TO onto_reader, onto_writer;

CREATE FUNCTION onto.cache_reset() RETURNS void
    AS 'MODULE_PATHNAME', 'onto_cache_reset' LANGUAGE c PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.cache_reset IS 'empties this database''s cache entries and counters';
REVOKE ALL ON FUNCTION onto.cache_reset FROM PUBLIC;

CREATE FUNCTION onto.cache_start(key text) RETURNS text
    AS 'MODULE_PATHNAME', 'onto_cache_start' LANGUAGE c STRICT;
COMMENT ON FUNCTION onto.cache_start IS 'an application object; or NULL, and then records what is read';

CREATE FUNCTION onto.cache_stop(key text, value text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'onto_cache_stop' LANGUAGE c;
COMMENT ON FUNCTION onto.cache_stop IS 'stores an application object, unless what was read for it has changed';

