\echo Use "ALTER EXTENSION ontocache UPDATE" to load this file. \quit

-- The schema may have been there before, so nothing is looked up in it.
SET LOCAL search_path = pg_catalog, pg_temp;

--
-- The store
--

-- pg_dump reads them, as it does the tables.
GRANT SELECT ON onto.iri_ids, onto.blank_ids, onto.literal_ids TO onto_reader, onto_writer;
