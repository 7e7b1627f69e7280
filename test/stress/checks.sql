-- A question is a SPARQL query, or a class expression after "class ".
CREATE FUNCTION answer(question text) RETURNS text STABLE LANGUAGE plpgsql AS $$
BEGIN
    IF starts_with(question, 'class ') THEN
        RETURN (SELECT array_agg(i ORDER BY i) FROM onto.instances(substr(question, 7)) AS i);
    ELSIF starts_with(question, 'ASK') THEN
        RETURN onto.ask(question);
    ELSIF starts_with(question, 'SELECT') THEN
        RETURN (SELECT array_agg(s::text ORDER BY s::text) FROM onto.sparql(question) AS s);
    END IF;
    RETURN (SELECT array_agg(t::text ORDER BY t::text) FROM onto.construct(question) AS t);
END $$;

CREATE FUNCTION uncached(question text) RETURNS text STABLE LANGUAGE plpgsql
    SET onto.cache = off AS 'BEGIN RETURN answer(question); END';

-- Being STABLE, it gives both answers the snapshot of the calling statement.
CREATE FUNCTION compare(questions text[]) RETURNS int STABLE LANGUAGE plpgsql AS $$
DECLARE
    question text;
    cached text;
BEGIN
    FOREACH question IN ARRAY questions LOOP
        cached := answer(question);
        IF cached IS DISTINCT FROM uncached(question) THEN
            RAISE assert_failure USING MESSAGE = format(
                'stale answer to %s: %s instead of %s', question, cached, uncached(question));
        END IF;
    END LOOP;
    RETURN cardinality(questions);
END $$;

-- Being VOLATILE, it sees the rows that the calling statement has written so far.
CREATE FUNCTION compare_now(questions text[]) RETURNS int VOLATILE LANGUAGE plpgsql AS $$
BEGIN
    RETURN (SELECT compare(questions));
END $$;

CREATE FUNCTION write_and_fail(request text, questions text[]) RETURNS int LANGUAGE plpgsql AS $$
DECLARE
    compared int;
BEGIN
    BEGIN
        PERFORM onto.update(request);
        compared := compare_now(questions);
        RAISE division_by_zero;
    EXCEPTION WHEN division_by_zero THEN
        RETURN compared + compare_now(questions);
    END;
END $$;

-- The object's value is the answer that was read for it.
CREATE FUNCTION compare_object(question text) RETURNS int STABLE LANGUAGE plpgsql AS $$
DECLARE
    object text := onto.cache_start(question);
BEGIN
    IF object IS NULL THEN
        RETURN 0;
    ELSIF object <> coalesce(uncached(question), '') THEN
        RAISE assert_failure USING MESSAGE = format('stale object %s: %s', question, object);
    END IF;
    RETURN 1;
END $$;
