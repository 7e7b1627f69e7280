--
-- Entities, and the prefetching of similar ones
--

CREATE FUNCTION onto.entity(iri text) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'onto_entity' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED COST 100;
COMMENT ON FUNCTION onto.entity IS 'one class or individual, with its classes and properties';

CREATE FUNCTION onto.similarity(a text, b text, OUT hierarchy float8, OUT property float8,
        OUT label float8, OUT access float8, OUT total float8)
    AS 'MODULE_PATHNAME', 'onto_similarity' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED COST 1000;
COMMENT ON FUNCTION onto.similarity IS 'how alike two entities are, by four measures and their weighted sum';

-- src/tuning/prefetch/model.c reads the first five columns by position.
CREATE TABLE onto.prefetch_model (
    hierarchy float8 NOT NULL CHECK (hierarchy BETWEEN 0 AND 1),
    property float8 NOT NULL CHECK (property BETWEEN 0 AND 1),
    label float8 NOT NULL CHECK (label BETWEEN 0 AND 1),
    access float8 NOT NULL CHECK (access BETWEEN 0 AND 1),
    threshold float8 NOT NULL CHECK (threshold BETWEEN 0 AND 1),
    fitness float8,
    generations integer,
    examples integer
);
CREATE UNIQUE INDEX prefetch_model_has_one_row ON onto.prefetch_model ((true));
COMMENT ON TABLE onto.prefetch_model IS 'the weights of the similarities, and the total above which an entity is prefetched';

CREATE TABLE onto.prefetch_verdicts (
    a onto.term NOT NULL,
    b onto.term NOT NULL,
    useful boolean NOT NULL
);
CREATE UNIQUE INDEX prefetch_verdicts_pair ON onto.prefetch_verdicts (onto.digest(a), onto.digest(b));
COMMENT ON TABLE onto.prefetch_verdicts IS 'what onto.prefetch_feedback has been told';

-- Their keys are expressions, which logical replication cannot use.
ALTER TABLE onto.prefetch_model REPLICA IDENTITY FULL;
ALTER TABLE onto.prefetch_verdicts REPLICA IDENTITY FULL;

SELECT pg_catalog.pg_extension_config_dump('onto.prefetch_model', '');
SELECT pg_catalog.pg_extension_config_dump('onto.prefetch_verdicts', '');

CREATE FUNCTION onto.entity_term(iri text) RETURNS onto.term
    AS 'MODULE_PATHNAME', 'onto_entity_term' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.entity_term IS 'the entity that a name stands for; an error if there is none';

CREATE FUNCTION onto.prefetch_feedback(a text, b text, useful boolean) RETURNS void
    LANGUAGE sql STRICT
BEGIN ATOMIC
    INSERT INTO onto.prefetch_verdicts
        SELECT LEAST(x, y), GREATEST(x, y), useful
        FROM onto.entity_term(a) AS x, onto.entity_term(b) AS y
    ON CONFLICT (onto.digest(a), onto.digest(b)) DO UPDATE SET useful = excluded.useful;
END;
COMMENT ON FUNCTION onto.prefetch_feedback IS 'tells training whether either of two entities should prefetch the other';

CREATE FUNCTION onto.fit_prefetch(seed bigint DEFAULT 0, max_generations integer DEFAULT 100,
        target_fitness float8 DEFAULT 0.99, gain float8 DEFAULT 4)
    RETURNS onto.prefetch_model
    AS 'MODULE_PATHNAME', 'onto_fit_prefetch' LANGUAGE c STRICT;
COMMENT ON FUNCTION onto.fit_prefetch IS 'the model that onto.train_prefetch would store';

CREATE FUNCTION onto.train_prefetch(seed bigint DEFAULT 0, max_generations integer DEFAULT 100,
        target_fitness float8 DEFAULT 0.99, gain float8 DEFAULT 4)
    RETURNS onto.prefetch_model LANGUAGE sql STRICT
BEGIN ATOMIC
    INSERT INTO onto.prefetch_model
        SELECT * FROM onto.fit_prefetch(seed, max_generations, target_fitness, gain)
    ON CONFLICT ((true)) DO UPDATE
        SET (hierarchy, property, label, access, threshold, fitness, generations, examples) = ROW(excluded.*)
    RETURNING *;
END;
COMMENT ON FUNCTION onto.train_prefetch IS 'fits the prefetch model to the access log and the feedback, and stores it';

CREATE FUNCTION onto.prefetch_counters(OUT prefetched bigint, OUT used bigint, OUT waiting bigint)
    AS 'MODULE_PATHNAME', 'onto_prefetch_counters' LANGUAGE c PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.prefetch_counters IS 'see the view onto.prefetch_stats';

CREATE VIEW onto.prefetch_stats AS
    SELECT *, used::float8 / NULLIF(prefetched, 0) AS used_ratio FROM onto.prefetch_counters();
COMMENT ON VIEW onto.prefetch_stats IS 'how many entities were prefetched in this database, and how many of them used';

CREATE FUNCTION onto.accesses() RETURNS TABLE (window_id bigint, step integer, role regrole, id integer)
    AS 'MODULE_PATHNAME', 'onto_accesses' LANGUAGE c PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.accesses IS 'see the view onto.access_log';

CREATE VIEW onto.access_log AS
    SELECT a.window_id, a.step, a.role, onto.value(t.term) AS iri
    FROM onto.accesses() a JOIN onto.terms t ON t.id = a.id;
COMMENT ON VIEW onto.access_log IS 'the latest calls of onto.entity that you may know of';

CREATE FUNCTION onto.access_log_reset() RETURNS void
    AS 'MODULE_PATHNAME', 'onto_access_log_reset' LANGUAGE c PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.access_log_reset IS 'empties this database''s access log';
REVOKE ALL ON FUNCTION onto.access_log_reset FROM PUBLIC;

GRANT SELECT ON onto.prefetch_model, onto.prefetch_stats, onto.access_log TO onto_reader, onto_writer;
GRANT SELECT, INSERT, UPDATE, DELETE ON onto.prefetch_model, onto.prefetch_verdicts TO onto_writer;

