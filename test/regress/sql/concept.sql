-- Class expressions: syntax, names, the closed world and errors.
\set SHOW_CONTEXT never
\pset tuples_only on
\pset format unaligned
DELETE FROM onto.triples;
SELECT onto.load($$
@prefix fam: <http://ex.org/family#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
<http://ex.org/family> a owl:Ontology ; <http://purl.org/dc/terms/creator> fam:author .
fam:note a owl:AnnotationProperty .
fam:Male rdfs:subClassOf fam:Person ; fam:note fam:remark .
fam:Female rdfs:subClassOf fam:Person ; rdfs:label "female person"@en, "Frau's Klasse"@de .
fam:hasChild rdfs:domain fam:Parent ; rdfs:label "has child" .
fam:al a fam:Male ; fam:hasChild fam:bea, fam:cy ; fam:age 61 ; rdfs:label "Big Al" ;
    fam:height 1.8e0 ; fam:born "1965-03-01"^^xsd:date .
fam:bea a fam:Female ; fam:hasChild [ a fam:Female ] ; fam:age "+35"^^xsd:int ;
    fam:name "Beatrice", "Béa"@fr-CA ; fam:likes fam:bea ; fam:adult true .
fam:cy a fam:Male, fam:Carbon-22, fam:St.Peter, fam:Größe, fam:Value ; fam:age 9, "old"^^xsd:integer .
fam:dot a owl:NamedIndividual ; fam:note fam:other .
fam:eve fam:likes fam:al .
fam:al a fam:Twin . fam:bea a <http://ex.org/other/Twin> .
fam:cy a fam:likes .
$$) > 0;
CREATE FUNCTION pg_temp.show(VARIADIC expressions text[]) RETURNS SETOF text LANGUAGE sql AS $$
    SELECT e || '  =>  ' || ARRAY(SELECT split_part(i, '#', 2) FROM onto.instances(e) i ORDER BY 1)::text
    FROM unnest(expressions) e
$$;

-- Annotations make no individuals; a blank node is a filler and is not returned.
SELECT pg_temp.show('Thing', '⊤', 'owl:Thing', 'Nothing', '⊥', 'Person', 'Parent', 'not Person',
    'hasChild some Female', 'hasChild only Female', 'owl:Class', 'owl:NamedIndividual',
    'fam:note some Thing', 'rdfs:label value "Big Al"');

-- Both syntaxes, and precedence.
SELECT pg_temp.show('Male and hasChild some (not Female)', 'Male ⊓ ∃ hasChild.¬Female',
    'Male⊓∃hasChild.∃hasChild.⊤', '∀ fam:hasChild.fam:Female ⊓ Parent', 'Female or Male and Parent',
    'not Male and Person', 'hasChild some Male and Male', 'Male AND NOT Parent',
    'Person that hasChild some Male');
SELECT onto.count_instances(E'\uFEFFMale\u00A0and\r\n\tParent');

-- Names.
SELECT pg_temp.show('<http://ex.org/family#Male>', 'fam:Male', 'Carbon-22', 'St.Peter', 'Größe', 'Value',
    $$'female person'$$, $$'Frau\'s Klasse'$$, $$'has child' some 'Male'$$, $$likes value 'Big Al'$$,
    'likes', 'likes some Thing', '<http://ex.org/unknown>', 'fam:Unknown', 'fam:unknown only Male',
    'fam:Twin');

-- Beyond ALC.
SELECT pg_temp.show('inverse hasChild some Male', 'inverse (hasChild) some Male', '∃ hasChild⁻.Male',
    'hasChild min 2', 'hasChild min 2 Male', 'hasChild exactly 1', 'Person and hasChild max 0',
    '≥2hasChild.Person', '≤ 1 hasChild.⊤', '= 1 hasChild.Female', 'age min 2', 'hasChild value cy',
    '{al, eve, fam:nobody}', '{al ⊔ bea}', 'likes Self', '∃ likes.Self');

-- Data ranges compare values, and pass over ill-typed literals.
SELECT pg_temp.show('age some xsd:integer[>= 35]', 'age some integer[> 9, < 61]',
    '∃ age.xsd:integer[≥ 9 ⊓ ≤ 35]', 'age value 35', 'age some {9, 61}', 'age some xsd:decimal',
    'age some xsd:double', 'age some (not xsd:integer)', 'Person and age only xsd:integer',
    'age some (xsd:byte[< 10] or xsd:long[> 60])', 'height some xsd:double[>= -0.13]', 'height value 1.8',
    'born some xsd:date[< "1970-01-01"]', 'born value "1965-03-01"^^xsd:date', 'adult value true',
    'name value "Béa"@fr-ca', 'name some xsd:string[pattern "Bea\w+", length 8]',
    'name some xsd:string[pattern "Bea"]', 'name some rdf:PlainLiteral[langRange "fr", maxLength 3]',
    'name min 2 rdfs:Literal', 'age some xsd:integer[totalDigits 1]', 'age some Thing');

SELECT onto.count_instances('not Male'), onto.count_instances(NULL) IS NULL;
SELECT i, onto.is_instance(i, 'Male'), onto.is_instance(i, 'not Male')
FROM unnest(ARRAY['http://ex.org/family#al', '<http://ex.org/family#al>', 'fam:eve', 'bea',
                  'http://ex.org/nobody', 'fam:Male']) i;

-- Errors.
SELECT onto.instances('Male and hasChild some Femal');
SELECT onto.instances('Male ⊓ ∃ haschild.⊤');
SELECT onto.instances('likes value bee');
SELECT onto.instances($$'female persons'$$);
SELECT onto.instances('hasChild');
SELECT onto.instances('Xylophone');
SELECT onto.instances('Male and Twin');
SELECT onto.instances('nope:Male');
SELECT onto.instances('');
SELECT onto.instances('Male and');
SELECT onto.instances('Male Female');
SELECT onto.instances('(Male');
SELECT onto.instances('Male; Female');
SELECT onto.instances('Male SubClassOf Person');
SELECT onto.instances('http://ex.org/family#Male');
SELECT onto.instances($$'female person$$);
SELECT onto.instances('name value "Bea');
SELECT onto.instances('name value "\uD800"');
SELECT onto.instances('hasChild min -1');
SELECT onto.instances('hasChild min 99999999999');
SELECT onto.instances('xsd:integer');
SELECT onto.instances('age some (Male or xsd:integer)');
SELECT onto.instances('age some xsd:integer[around 5]');
SELECT onto.instances('age some xsd:integer[> "five"]');
SELECT onto.instances('name some xsd:string[pattern "("]');
SELECT onto.instances(repeat('(', 100000) || 'Male' || repeat(')', 100000));

-- Long and deep expressions.
SELECT onto.count_instances(repeat('likes some ', 500) || 'Female');
SELECT onto.count_instances(string_agg('fam:C' || i, ' or ') || ' or Male') FROM generate_series(1, 5000) i;

-- Only the default graph is read, unless the setting says otherwise.
INSERT INTO onto.triples VALUES ('fam:gus', 'rdf:type', 'fam:Male', 'fam:graph');
SELECT pg_temp.show('Male');
SET onto.union_default_graph = on;
SELECT pg_temp.show('Male');
RESET onto.union_default_graph;

-- Hits need the right to read too.
CREATE ROLE regress_concept;
SET ROLE regress_concept;
SELECT onto.count_instances('Male');
RESET ROLE;
GRANT onto_reader TO regress_concept;
SET ROLE regress_concept;
SELECT onto.count_instances('Male'), (SELECT count(*) FROM onto.concepts), (SELECT count(*) FROM onto.ignored_axioms);
SELECT onto.add_axiom('Male SubClassOf Person');
SELECT onto.drop_axiom('Male SubClassOf Person');
RESET ROLE;
DROP ROLE regress_concept;

DELETE FROM onto.triples;
DELETE FROM onto.graphs;
DELETE FROM onto.prefixes WHERE prefix = 'fam';
