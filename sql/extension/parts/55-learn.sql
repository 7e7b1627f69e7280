--
-- Learning class expressions
--

CREATE FUNCTION onto.score(expression text, positives text[], negatives text[],
        OUT tp bigint, OUT fp bigint, OUT fn bigint, OUT tn bigint,
        OUT f1 float8, OUT accuracy float8)
    AS 'MODULE_PATHNAME', 'onto_score' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED
    COST 1000;
COMMENT ON FUNCTION onto.score IS 'how well a class expression tells positive from negative examples';

-- Volatile, as what it finds depends on how far it gets in the time.
CREATE FUNCTION onto.learn(positives text[], negatives text[], max_seconds float8 DEFAULT 10,
        top int DEFAULT 5, max_length int DEFAULT 25)
    RETURNS TABLE (expression text, f1 float8, accuracy float8, length int, tested bigint)
    AS 'MODULE_PATHNAME', 'onto_learn' LANGUAGE c STRICT PARALLEL RESTRICTED ROWS 5;
COMMENT ON FUNCTION onto.learn IS 'class expressions that tell positive from negative examples, best first';
