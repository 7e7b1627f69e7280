"""What a shopper asks of the data of bsbm_generator.py, numbered as BSBM numbers the like.

Every LIMIT follows a total order, so that two engines must give the same rows.
"""

PREFIXES = {
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
    "dc": "http://purl.org/dc/elements/1.1/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "rev": "http://purl.org/stuff/rev#",
    "bsbm": "http://www4.wiwiss.fu-berlin.de/bizer/bsbm/v01/vocabulary/",
    "country": "http://downlode.org/rdf/iso-3166/countries#",
    "feed": "http://example.org/feed#",
}

SEARCH = """
SELECT ?item ?name {
  ?item a $type ; bsbm:productFeature $first, $second ;
        bsbm:productPropertyNumeric2 ?size ; rdfs:label ?name
  FILTER (?size >= $low)
} ORDER BY ?name ?item LIMIT 10"""

PRODUCT_PAGE = """
SELECT * {
  $product bsbm:producer [ rdfs:label ?maker ] ; bsbm:productFeature [ rdfs:label ?feature ] ;
           rdfs:label ?name ; rdfs:comment ?blurb ; dc:date ?listed ;
           bsbm:productPropertyNumeric1 ?weight ; bsbm:productPropertyNumeric3 ?power ;
           bsbm:productPropertyTextual1 ?colour ; bsbm:productPropertyTextual2 ?material
  OPTIONAL { $product bsbm:productPropertyNumeric5 ?range }
  OPTIONAL { $product bsbm:productPropertyNumeric6 ?noise }
  OPTIONAL { $product bsbm:productPropertyTextual4 ?care }
}"""

SEARCH_WITHOUT = """
SELECT ?item ?name {
  ?item a $type ; bsbm:productFeature $first ; rdfs:label ?name ;
        bsbm:productPropertyNumeric1 ?weight ; bsbm:productPropertyNumeric2 ?size
  FILTER (?weight <= $high && ?size >= $low)
  FILTER NOT EXISTS { ?item bsbm:productFeature $second }
} ORDER BY ?name ?item LIMIT 10"""

SEARCH_EITHER = """
SELECT DISTINCT ?item ?name ?material {
  ?item a $type ; bsbm:productFeature $first ;
        rdfs:label ?name ; bsbm:productPropertyTextual2 ?material
  { ?item bsbm:productFeature $second ; bsbm:productPropertyNumeric2 ?size FILTER (?size >= $low) }
  UNION
  { ?item bsbm:productFeature $third ; bsbm:productPropertyNumeric3 ?power FILTER (?power < $high) }
} ORDER BY ?name ?item OFFSET 2 LIMIT 10"""

SIMILAR = """
SELECT DISTINCT ?item ?name {
  $product bsbm:productFeature ?shared ;
           bsbm:productPropertyNumeric2 ?size ; bsbm:productPropertyNumeric3 ?power .
  ?item bsbm:productFeature ?shared ; rdfs:label ?name ;
        bsbm:productPropertyNumeric2 ?itsSize ; bsbm:productPropertyNumeric3 ?itsPower
  FILTER (?item != $product && ABS(?itsSize - ?size) < 150 && ABS(?itsPower - ?power) < 150)
} ORDER BY ?name ?item LIMIT 5"""

OFFERS_AND_RATINGS = """
SELECT * {
  $product rdfs:label ?name
  OPTIONAL {
    ?deal bsbm:product $product ; bsbm:validTo ?ends ; bsbm:price ?cost ; bsbm:vendor ?shop .
    ?shop bsbm:country country:GB ; rdfs:label ?shopName
    FILTER (?ends >= $today)
  }
  OPTIONAL {
    ?opinion bsbm:reviewFor $product ; dc:title ?headline ; rev:reviewer [ foaf:name ?author ]
    OPTIONAL { ?opinion bsbm:rating3 ?value }
    OPTIONAL { ?opinion bsbm:rating4 ?service }
  }
}"""

LATEST_REVIEWS = """
SELECT * {
  ?opinion bsbm:reviewFor $product ; bsbm:reviewDate ?written ; rev:text ?body ;
           dc:title ?headline ; rev:reviewer [ foaf:name ?author ]
  OPTIONAL { ?opinion bsbm:rating1 ?quality }
  OPTIONAL { ?opinion bsbm:rating2 ?looks }
  OPTIONAL { ?opinion bsbm:rating3 ?value }
  FILTER langMatches(lang(?body), "en")
} ORDER BY DESC(?written) ?opinion LIMIT 20"""

REVIEWER = "DESCRIBE ?author { ?author ^rev:reviewer $review }"

CHEAPEST = """
SELECT ?deal ?cost {
  ?deal bsbm:product $product ; bsbm:vendor [ bsbm:country country:US ] ;
        bsbm:validTo ?ends ; bsbm:deliveryDays ?wait ; bsbm:price ?cost
  FILTER (?ends >= $today && ?wait < 5)
} ORDER BY xsd:decimal(STR(?cost)) ?deal LIMIT 10"""

OFFER_PAGE = "SELECT * { { ?from ?link $offer } UNION { $offer ?link ?to } }"

OFFER_FEED = """
CONSTRUCT {
  $offer feed:item ?item ; feed:title ?name ; feed:seller ?shopName ; feed:site ?site ;
         feed:link ?page ; feed:cost ?cost ; feed:wait ?wait ; feed:ends ?ends
} {
  $offer bsbm:price ?cost ; bsbm:validTo ?ends ; bsbm:deliveryDays ?wait ; bsbm:offerWebpage ?page ;
         bsbm:vendor [ foaf:homepage ?site ; rdfs:label ?shopName ] ; bsbm:product ?item .
  ?item rdfs:label ?name
}"""

QUERIES = {
    1: SEARCH,
    2: PRODUCT_PAGE,
    3: SEARCH_WITHOUT,
    4: SEARCH_EITHER,
    5: SIMILAR,
    7: OFFERS_AND_RATINGS,
    8: LATEST_REVIEWS,
    9: REVIEWER,
    10: CHEAPEST,
    11: OFFER_PAGE,
    12: OFFER_FEED,
}

# How often a visit asks each.
VISIT = {1: 1, 2: 6, 3: 1, 4: 1, 5: 2, 7: 4, 8: 2, 9: 4, 10: 2, 11: 1, 12: 1}
MIX = [kind for turn in range(max(VISIT.values())) for kind, times in VISIT.items() if turn < times]
