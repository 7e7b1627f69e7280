"""Apache Jena, from Maven Central. Fuseki's jar has the server, the loader and the client."""

import shutil
import subprocess

from support.environment import CHECKOUT

VERSION = "5.6.0"
JAR = CHECKOUT / "build" / "jena" / f"jena-fuseki-server-{VERSION}.jar"
MISSING = "Jena needs Java 17 and Maven"


def fetch():
    """Whether the jar is there, or could be put there."""
    if not JAR.exists() and shutil.which("mvn"):
        artifact = f"-Dartifact=org.apache.jena:jena-fuseki-server:{VERSION}"
        command = ["mvn", "-qB", "dependency:copy", artifact, f"-DoutputDirectory={JAR.parent}"]
        subprocess.run(command, check=False)
    return JAR.exists() and bool(shutil.which("java"))
