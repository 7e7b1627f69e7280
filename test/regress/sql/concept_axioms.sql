-- Axioms: what they entail, adding and dropping them, and those left unused.
\set SHOW_CONTEXT never
\pset tuples_only on
\pset format unaligned
DELETE FROM onto.triples;
SELECT onto.load($$
@prefix car: <http://ex.org/car#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
car:Car rdfs:subClassOf car:Vehicle ; rdfs:label "Auto"@de, "car"@en .
car:zoom a car:Car, car:Fast ; car:seats 2 ; car:hasPart car:engine .
car:plod a car:Car ; car:seats 7 .
car:engine car:hasPart car:piston .
car:ann car:owns car:zoom .
$$) > 0;
CREATE FUNCTION pg_temp.show(VARIADIC expressions text[]) RETURNS SETOF text LANGUAGE sql AS $$
    SELECT e || '  =>  ' || ARRAY(SELECT split_part(i, '#', 2) FROM onto.instances(e) i ORDER BY 1)::text
    FROM unnest(expressions) e
$$;
CREATE TEMP TABLE loaded AS SELECT * FROM onto.triples;

-- An axiom is found by its meaning, not by its spelling.
SELECT onto.add_axiom('Car and Fast SubClassOf SportsCar');
SELECT onto.add_axiom('Car and Fast SubClassOf car:SportsCar');
SELECT onto.add_axiom('Fast ⊓ Car ⊑ SportsCar');
SELECT pg_temp.show('SportsCar');
SELECT onto.drop_axiom('(Fast and Car) SubClassOf: SportsCar');
SELECT onto.drop_axiom('Car and Fast SubClassOf car:SportsCar');
SELECT pg_temp.show('car:SportsCar');
SELECT onto.add_axiom('Car');
SELECT onto.add_axiom('Car SubClassOf xsd:integer');

CREATE TEMP TABLE axioms AS SELECT unnest(ARRAY[
    'car:Van EquivalentTo Car and seats some xsd:integer[>= 6]',
    'Transitive: hasPart',
    'car:partOf InverseOf hasPart',
    'owns o hasPart SubPropertyOf owns',
    'owns EquivalentTo car:possesses',
    'owns Range car:Property',
    'ann SameAs car:annie',
    'Car SubClassOf hasPart some (car:Wheel and hasPart some car:Tyre)',
    'hasPart some car:Tyre SubClassOf car:NeedsAir',
    'Van SubClassOf car:madeBy value car:acme',
    'car:madeBy Range car:Maker',
    'plod Type hasPart only car:Rusty',
    'hasPart some car:Rusty SubClassOf car:Wreck']) AS axiom;
SELECT bool_and(onto.add_axiom(axiom) > 0) FROM axioms;
SELECT pg_temp.show('Van', 'partOf value zoom', 'possesses value piston', 'Property', 'NeedsAir', 'Maker',
    'Wreck', 'inverse owns exactly 1');
-- A query sees implied successors too.
SELECT pg_temp.show('hasPart some Wheel');
SELECT onto.classes_of('http://ex.org/car#plod') ORDER BY 1;
SELECT count(*) FROM onto.classes_of('http://ex.org/car#nobody');
SELECT * FROM onto.concepts ORDER BY iri COLLATE "C";
SELECT * FROM onto.ignored_axioms;
SELECT bool_and(onto.drop_axiom(axiom) > 0) FROM (SELECT * FROM axioms ORDER BY ctid DESC) reversed;
SELECT count(*) FROM (TABLE onto.triples EXCEPT TABLE loaded) left_over;

-- Negation in an axiom is open-world, so these derive nothing, or only a part.
TRUNCATE axioms;
INSERT INTO axioms SELECT unnest(ARRAY[
    'Car and not Fast SubClassOf car:Slow',
    'hasPart only Fast SubClassOf car:Slow',
    'Fast or (hasPart max 1) SubClassOf car:Light',
    'Car SubClassOf Vehicle and (Fast or car:Slow)',
    'Car SubClassOf hasPart min 4 car:Wheel',
    'car:Toy EquivalentTo Car and seats exactly 0',
    'car:Boat SubClassOf Nothing',
    'Car DisjointWith car:Boat',
    'Functional: seats',
    'seats Range xsd:integer[> 0]',
    'ann Type not Car',
    'ann DifferentFrom zoom',
    'owns o inverse owns o hasPart SubPropertyOf owns']);
SELECT bool_and(onto.add_axiom(axiom) > 0) FROM axioms;
SELECT pg_temp.show('Slow', 'Light');
SELECT * FROM onto.ignored_axioms ORDER BY axiom COLLATE "C";
-- What the view shows can be dropped.
SELECT onto.drop_axiom(axiom) > 0 FROM onto.ignored_axioms WHERE axiom LIKE 'Fast %';
SELECT count(*) FILTER (WHERE onto.drop_axiom(axiom) > 0) FROM (SELECT * FROM axioms ORDER BY ctid DESC) reversed;
SELECT count(*) FROM (TABLE onto.triples EXCEPT TABLE loaded) left_over;

-- Cycles, OWL 1 definitions, datatype definitions, and malformed structures.
SELECT onto.load($$
@prefix car: <http://ex.org/car#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
car:Vehicle rdfs:subClassOf car:Machine . car:Machine rdfs:subClassOf car:Car .
car:Racer owl:intersectionOf (car:Machine car:Fast) .
car:Few a rdfs:Datatype ; owl:equivalentClass
    [ a rdfs:Datatype ; owl:onDatatype xsd:integer ; owl:withRestrictions ([ xsd:maxInclusive 2 ]) ] .
[ owl:onProperty car:seats ; owl:someValuesFrom car:Few ] rdfs:subClassOf car:Coupe .
_:ring rdf:first car:Car ; rdf:rest _:ring .
[ owl:unionOf _:ring ] rdfs:subClassOf car:Broken .
_:loop owl:onProperty car:hasPart ; owl:someValuesFrom _:loop ; rdfs:subClassOf car:Broken .
[ owl:onProperty car:hasPart ] rdfs:subClassOf car:Broken .
car:Broken rdfs:subClassOf "a literal" .
[ a owl:AllDisjointClasses ; owl:members (car:Coupe car:Broken) ] .
car:Car owl:hasKey (car:seats) .
$$) > 0;
SELECT pg_temp.show('Machine', 'Racer', 'seats some Few', 'Coupe', 'Broken');
SELECT regexp_replace(axiom, '_:\w+', '_:b', 'g') COLLATE "C", reason FROM onto.ignored_axioms ORDER BY 1;

-- A chain is used in part if it can leave the stored individuals and come back.
DELETE FROM onto.triples;
SELECT bool_and(onto.add_axiom(axiom) > 0) FROM unnest(ARRAY[
    'car:Car SubClassOf car:hasWheel some (car:madeBy value car:acme)',
    'car:hasWheel SubPropertyOf car:hasPart',
    'Transitive: car:hasPart',
    'car:owns o car:hasPart SubPropertyOf car:ownsPart',
    'car:hasPart o car:madeBy SubPropertyOf car:hasSupplier',
    'car:hasPart o inverse car:hasPart SubPropertyOf car:sharesPart',
    'inverse car:hasPart o car:hasPart SubPropertyOf car:beside',
    'car:hasWheel SubPropertyOf car:touches',
    'Symmetric: car:touches',
    'Transitive: car:touches']) axiom;
SELECT * FROM onto.ignored_axioms ORDER BY axiom COLLATE "C";

DELETE FROM onto.triples;
DELETE FROM onto.prefixes WHERE prefix = 'car';
