"""Data in the shape of the Berlin SPARQL Benchmark, at any size, and traces of queries on it.

The vocabulary and the proportions are BSBM's: a product brings 20 offers and 10 reviews, some 360
triples in all. The queries are of the kinds in its explore mix, and go by the same numbers.
"""

import math
import random
import string
from datetime import date, timedelta
from functools import cached_property
from itertools import accumulate, islice

from bsbm_queries import MIX, PREFIXES, QUERIES

PRODUCTS = 2785  # about a million triples
OFFERS_EACH, REVIEWS_EACH = 20, 10
PRODUCTS_A_PRODUCER, OFFERS_A_VENDOR, REVIEWS_A_PERSON, PEOPLE_A_SITE = 46, 1920, 20, 350
FEATURES_A_TYPE, FEATURES_FROM_EACH_TYPE = 32, 7
TYPE_DEPTH = 3

TODAY = date(2008, 6, 20)
COUNTRIES = ["US"] * 8 + ["GB", "JP", "CN"] * 2 + ["DE", "FR", "ES", "RU", "KR", "AT"]
LANGUAGES = ["en"] * 10 + ["ja", "zh"] * 2 + ["de", "fr", "es", "ru", "ko", "de"]
INSTANCES = "http://www4.wiwiss.fu-berlin.de/bizer/bsbm/v01/instances/"


class Names(dict):
    """From "prefix:name" to the IRI as N-Triples writes it."""

    def __missing__(self, name):
        prefix, local = name.split(":")
        self[name] = f"<{PREFIXES[prefix]}{local}>"
        return self[name]


NAMES = Names()
INSTITUTION = f"<{INSTANCES}StandardizationInstitution1>"


def typed(value, datatype):
    return f'"{value}"^^{NAMES[datatype]}'


def owned(kind, number, owner_kind, owner):
    return f"<{INSTANCES}dataFrom{owner_kind}{owner + 1}/{kind}{number + 1}>"


class Shop:
    """What the data and the queries must agree on. Things are numbered from zero."""

    def __init__(self, products):
        self.products = products
        self.offers = products * OFFERS_EACH
        self.reviews = products * REVIEWS_EACH
        self.branching = max(2, round(math.log10(products) * 1.5))
        self.types = sum(self.branching**level for level in range(TYPE_DEPTH + 1))

    def type(self, number):
        return f"<{INSTANCES}ProductType{number + 1}>"

    def feature(self, number):
        return f"<{INSTANCES}ProductFeature{number + 1}>"

    def producer(self, number):
        return owned("Producer", number, "Producer", number)

    def product(self, number):
        return owned("Product", number, "Producer", number // PRODUCTS_A_PRODUCER)

    def vendor(self, number):
        return owned("Vendor", number, "Vendor", number)

    def offer(self, number):
        return owned("Offer", number, "Vendor", number // OFFERS_A_VENDOR)

    def site(self, number):
        return owned("RatingSite", number, "RatingSite", number)

    def person(self, number):
        return owned("Reviewer", number, "RatingSite", number // PEOPLE_A_SITE)

    def review(self, number):
        return owned("Review", number, "RatingSite", number // REVIEWS_A_PERSON // PEOPLE_A_SITE)

    def supertype(self, number):
        return (number - 1) // self.branching

    def classify(self, product):
        """Its types, from a leaf to just below the root, and its features, which they offer."""
        rng = random.Random(product)
        types = [rng.randrange(self.types - self.branching**TYPE_DEPTH, self.types)]
        while len(types) < TYPE_DEPTH:
            types.append(self.supertype(types[-1]))
        return types, [
            (kind - 1) * FEATURES_A_TYPE + feature
            for kind in types
            for feature in rng.sample(range(FEATURES_A_TYPE), FEATURES_FROM_EACH_TYPE)
        ]


class Data(Shop):
    """Each describe_ method yields the predicates and objects of one thing."""

    def __init__(self, products):
        super().__init__(products)
        self.rng = random.Random(products)

    @cached_property
    def words(self):
        rng = self.rng
        lengths = rng.choices(range(4, 14), k=50_000)
        lexicon = ["".join(rng.choices(string.ascii_lowercase, k=length)) for length in lengths]
        return rng.choices(lexicon, k=1_000_000)

    def number(self, low, high):
        return low + int(self.rng.random() * (high - low + 1))

    def text(self, fewest, most):
        start = self.number(0, len(self.words) - most)
        return " ".join(self.words[start : start + self.number(fewest, most)])

    def day(self, earliest, latest):
        return TODAY + timedelta(self.number(earliest, latest))

    def moment(self, earliest, latest):
        return typed(f"{self.day(earliest, latest)}T00:00:00", "xsd:dateTime")

    def country(self):
        return NAMES[f"country:{self.rng.choice(COUNTRIES)}"]

    def heading(self, kind, most_words=50):
        yield "rdf:type", NAMES[kind]
        yield "rdfs:label", f'"{self.text(1, 3)}"'
        yield "rdfs:comment", f'"{self.text(most_words // 3, most_words)}"'

    def source(self, publisher, days=365):
        yield "dc:publisher", publisher
        yield "dc:date", typed(self.day(-days, 0), "xsd:date")

    def describe_type(self, number):
        yield from self.heading("bsbm:ProductType")
        if number > 0:
            yield "rdfs:subClassOf", self.type(self.supertype(number))
        yield from self.source(INSTITUTION)

    def describe_feature(self, _):
        yield from self.heading("bsbm:ProductFeature")
        yield from self.source(INSTITUTION)

    def describe_company(self, kind, number):
        yield from self.heading(f"bsbm:{kind}")
        yield "foaf:homepage", f"<http://{kind.lower()}{number + 1}.example/>"
        yield "bsbm:country", self.country()
        yield from self.source(owned(kind, number, kind, number), 3000)

    def describe_producer(self, number):
        return self.describe_company("Producer", number)

    def describe_vendor(self, number):
        return self.describe_company("Vendor", number)

    def describe_product(self, number):
        types, features = self.classify(number)
        producer = self.producer(number // PRODUCTS_A_PRODUCER)
        yield from self.heading("bsbm:Product", 150)
        yield from (("rdf:type", self.type(kind)) for kind in [*types, 0])
        yield "bsbm:producer", producer
        for i, chance in enumerate([1, 1, 1, 0.5, 0.55, 0.2], 1):
            if self.rng.random() < chance:
                yield f"bsbm:productPropertyNumeric{i}", typed(self.number(1, 2000), "xsd:integer")
            if self.rng.random() < chance:
                yield f"bsbm:productPropertyTextual{i}", typed(self.text(3, 15), "xsd:string")
        yield from (("bsbm:productFeature", self.feature(feature)) for feature in features)
        yield from self.source(producer, 3000)

    def describe_offer(self, number):
        vendor = self.vendor(number // OFFERS_A_VENDOR)
        yield "rdf:type", NAMES["bsbm:Offer"]
        yield "bsbm:product", self.product(self.number(0, self.products - 1))
        yield "bsbm:vendor", vendor
        yield "bsbm:price", typed(f"{self.number(500, 1_000_000) / 100:.2f}", "bsbm:USD")
        yield "bsbm:validFrom", self.moment(-180, -60)
        yield "bsbm:validTo", self.moment(-60, 90)
        yield "bsbm:deliveryDays", typed(self.number(1, 7), "xsd:integer")
        yield "bsbm:offerWebpage", self.offer(number).replace(">", "/>")
        yield from self.source(vendor)

    def describe_person(self, number):
        yield "rdf:type", NAMES["foaf:Person"]
        yield "foaf:name", f'"{self.text(1, 2).title()}"'
        yield "foaf:mbox_sha1sum", f'"{self.rng.getrandbits(160):040x}"'
        yield "bsbm:country", self.country()
        yield from self.source(self.site(number // PEOPLE_A_SITE))

    def describe_review(self, number):
        person = number // REVIEWS_A_PERSON
        yield "rdf:type", NAMES["rev:Review"]
        yield "bsbm:reviewFor", self.product(self.number(0, self.products - 1))
        yield "rev:reviewer", self.person(person)
        yield "bsbm:reviewDate", self.moment(-365, 0)
        yield "dc:title", f'"{self.text(4, 15)}"'
        yield "rev:text", f'"{self.text(50, 200)}"@{LANGUAGES[person % len(LANGUAGES)]}'
        for i in range(1, 5):
            if self.rng.random() < 0.7:
                yield f"bsbm:rating{i}", typed(self.number(1, 10), "xsd:integer")
        yield from self.source(self.site(person // PEOPLE_A_SITE))

    def lines(self):
        for name, describe, count in [
            (self.type, self.describe_type, self.types),
            (self.feature, self.describe_feature, (self.types - 1) * FEATURES_A_TYPE),
            (self.producer, self.describe_producer, self.products / PRODUCTS_A_PRODUCER),
            (self.product, self.describe_product, self.products),
            (self.vendor, self.describe_vendor, self.offers / OFFERS_A_VENDOR),
            (self.offer, self.describe_offer, self.offers),
            (self.person, self.describe_person, self.reviews / REVIEWS_A_PERSON),
            (self.review, self.describe_review, self.reviews),
        ]:
            for number in range(math.ceil(count)):
                subject = name(number)
                for predicate, value in describe(number):
                    yield f"{subject} {NAMES[predicate]} {value} .\n"


def write_data(path, products=PRODUCTS):
    """Writes N-Triples, the same for the same size, and returns how many. None is repeated."""
    lines = Data(products).lines()
    count = 0
    with open(path, "w", encoding="ascii") as file:
        while chunk := list(islice(lines, 10_000)):
            file.write("".join(chunk))
            count += len(chunk)
    return count


def instantiate(shop, kind, rank):
    """The query of that kind and rank. Its constants are one product's, so that some match."""
    rng = random.Random(f"{kind} {rank}")
    product = rng.randrange(shop.products)
    types, features = shop.classify(product)
    first, second, third = map(shop.feature, rng.sample(features, 3))
    text = string.Template(QUERIES[kind]).substitute(
        product=shop.product(product),
        offer=shop.offer(rng.randrange(shop.offers)),
        review=shop.review(rng.randrange(shop.reviews)),
        type=shop.type(rng.choice(types)),
        first=first,
        second=second,
        third=third,
        low=rng.randint(1, 500),
        high=rng.randint(500, 2000),
        today=f'"{TODAY}T00:00:00"^^xsd:dateTime',
    )
    used = [f"PREFIX {name}: <{iri}>" for name, iri in PREFIXES.items() if f"{name}:" in text]
    return "\n".join([*used, text.strip()])


def trace(mixes, pareto=None, products=PRODUCTS):
    """A list of {"q", "query"}, 25 a mix. Ranks are uniform, or Pareto with the given shape."""
    shop, rng = Shop(products), random.Random(0)
    ranks = range(1, shop.offers + 1)
    weights = pareto and list(accumulate(rank**-pareto - (rank + 1) ** -pareto for rank in ranks))
    kinds = MIX * mixes
    return [
        {"q": kind, "query": instantiate(shop, kind, rank)}
        for kind, rank in zip(
            kinds, rng.choices(ranks, cum_weights=weights, k=len(kinds)), strict=True
        )
    ]
