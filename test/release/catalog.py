"""What the catalogs say of the extension, free of OIDs, so that databases can be compared."""

import re

# Its members, and their parts: indexes, constraints, defaults, triggers, rules and so on.
OBJECTS = """
WITH RECURSIVE objects(classid, objid) AS (
    SELECT tableoid, oid FROM pg_extension WHERE extname = 'ontocache'
    UNION
    SELECT tableoid, oid FROM pg_namespace WHERE nspname = 'onto'
    UNION
    SELECT d.classid, d.objid FROM pg_depend d, objects o
    WHERE (d.refclassid, d.refobjid) = (o.classid, o.objid) AND d.deptype IN ('e', 'a', 'i')
        AND (pg_identify_object(d.classid, d.objid, 0)).type <> 'toast table'
)
"""

# For each catalog, what defines the object in its row x, beyond the name.
DEFINITIONS = {
    "pg_extension": """extversion, extrelocatable, ARRAY(
        SELECT (t::regclass, c) FROM unnest(extconfig, extcondition) u(t, c)
        ORDER BY t::regclass::text)""",
    "pg_namespace": "nspowner::regrole",
    "pg_proc": """proowner::regrole, pg_get_function_arguments(x.oid),
        CASE prokind WHEN 'a' THEN (SELECT to_jsonb(a) - 'aggtranstype' - 'aggmtranstype'
                                    FROM pg_aggregate a WHERE aggfnoid = x.oid)::text
        ELSE pg_get_functiondef(x.oid) END""",
    "pg_type": """typowner::regrole, typtype, typlen, typbyval, typalign, typstorage, typcategory,
        typispreferred, typinput, typoutput, typreceive, typsend, typmodin, typmodout, typanalyze,
        typnotnull, typdefault, format_type(typbasetype, typtypmod),
        ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = x.oid ORDER BY enumsortorder)""",
    "pg_operator": """oprcode, oprresult::regtype, oprcom::regoperator, oprnegate::regoperator,
        oprrest, oprjoin, oprcanmerge, oprcanhash""",
    "pg_opclass": "opcintype::regtype, opckeytype::regtype, opcdefault",
    "pg_amop": "amopopr::regoperator, amoppurpose",
    "pg_amproc": "amproc",
    "pg_cast": "castfunc::regprocedure, castcontext, castmethod",
    "pg_class": """relowner::regrole, relkind, relpersistence, relreplident, reloptions,
        relrowsecurity, relforcerowsecurity, pg_get_indexdef(x.oid),
        (SELECT (indisvalid, indisclustered, indisreplident) FROM pg_index
         WHERE indexrelid = x.oid),
        (SELECT to_jsonb(s) - 'seqrelid' FROM pg_sequence s WHERE seqrelid = x.oid),
        ARRAY(SELECT (attname, format_type(atttypid, atttypmod), attcollation::regcollation,
                      attnotnull, attidentity, attgenerated, attstorage, attcompression,
                      attstattarget,
                      ARRAY(SELECT o FROM unnest(attoptions) o WHERE o !~ '^pg_attver='))
              FROM pg_attribute WHERE attrelid = x.oid AND attnum > 0 AND NOT attisdropped
              ORDER BY attnum)""",
    "pg_attrdef": "pg_get_expr(adbin, adrelid)",
    "pg_constraint": "pg_get_constraintdef(x.oid)",
    "pg_rewrite": "pg_get_ruledef(x.oid), ev_enabled",
    "pg_trigger": "pg_get_triggerdef(x.oid), tgenabled, tgisinternal",
    "pg_event_trigger": "evtowner::regrole, evtevent, evtfoid::regproc, evtenabled, evttags",
    "pg_policy": """polcmd, polpermissive, polroles::regrole[], pg_get_expr(polqual, polrelid),
        pg_get_expr(polwithcheck, polrelid)""",
    "pg_statistic_ext": "pg_get_statisticsobjdef(x.oid)",
}

NAMES = "SELECT pg_describe_object(classid, objid, 0) FROM objects"

COMMENTS = """
SELECT pg_describe_object(classid, objid, objsubid), description
FROM objects JOIN pg_description ON (classoid, objoid) = (classid, objid)
"""

GRANTS = """
SELECT pg_describe_object(classid, objid, part), unnest(acl)::text
FROM objects JOIN (
    SELECT tableoid, oid, 0, coalesce(nspacl, acldefault('n', nspowner)) FROM pg_namespace
    UNION ALL SELECT tableoid, oid, 0, coalesce(proacl, acldefault('f', proowner)) FROM pg_proc
    UNION ALL SELECT tableoid, oid, 0, coalesce(typacl, acldefault('T', typowner)) FROM pg_type
    UNION ALL SELECT tableoid, oid, 0, coalesce(
        relacl, acldefault(CASE relkind WHEN 'S' THEN 's' ELSE 'r' END::"char", relowner))
        FROM pg_class
    UNION ALL SELECT 'pg_class'::regclass, attrelid, attnum, attacl FROM pg_attribute
) AS acls(classid, objid, part, acl) USING (classid, objid)
"""

# pg_dump leaves these out, as CREATE EXTENSION is to bring them back.
INITIAL_GRANTS = """
SELECT pg_describe_object(classid, objid, objsubid), unnest(initprivs)::text
FROM objects JOIN pg_init_privs ON (classoid, objoid) = (classid, objid)
"""

SIGNATURES = """
SELECT proname, pg_get_function_arguments(oid), pg_get_function_result(oid)
FROM objects JOIN pg_proc x ON (x.tableoid, x.oid) = (classid, objid)
"""

COLUMNS = """
SELECT attrelid::regclass::text, attnum, attname, format_type(atttypid, atttypmod)
FROM objects JOIN pg_class x ON (x.tableoid, x.oid) = (classid, objid)
    JOIN pg_attribute ON attrelid = x.oid
WHERE relkind IN ('r', 'v') AND attnum > 0 AND NOT attisdropped
"""

MEMBERS = """
SELECT pg_describe_object(classid, objid, 0) FROM objects JOIN pg_depend USING (classid, objid)
WHERE deptype = 'e'
"""

SETTINGS = """
SELECT name, vartype, context, unit, boot_val, min_val, max_val, choice
FROM pg_settings LEFT JOIN unnest(enumvals) AS choice ON true WHERE name LIKE 'onto.%'
"""


def facts(connection, *queries):
    found = [set(connection.execute(OBJECTS + query)) for query in queries]
    assert all(found)
    return set().union(*found)


def definitions(connection):
    """Each object with its definition and comment. One of a kind not listed has its name only."""
    described = " UNION ALL ".join(
        f"""SELECT pg_describe_object(classid, objid, 0), ROW({columns})::text
            FROM objects JOIN {catalog} x ON (x.tableoid, x.oid) = (classid, objid)"""
        for catalog, columns in DEFINITIONS.items()
    )
    # The name of an internal trigger ends in its OID.
    internal = connection.execute("SELECT tgname FROM pg_trigger WHERE tgisinternal").fetchall()
    numbered = {name: name.rstrip("0123456789") for (name,) in internal}
    return {
        re.sub(r"\w+", lambda word: numbered.get(word[0], word[0]), ": ".join(fact))
        for fact in facts(connection, NAMES, described, COMMENTS)
    }


def grants(connection):
    return facts(connection, GRANTS)


def initial_grants(connection):
    return facts(connection, INITIAL_GRANTS)


def interface(connection):
    """What an application may have come to rely on."""
    connection.execute("LOAD 'ontocache'")
    return facts(connection, MEMBERS, SIGNATURES, COLUMNS, SETTINGS, GRANTS)
