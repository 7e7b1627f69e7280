<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>ontocache</groupId>
  <artifactId>peer-elk</artifactId>
  <version>1</version>
  <dependencies>
    <dependency>
      <groupId>io.github.liveontologies</groupId>
      <artifactId>elk-owlapi</artifactId>
      <version>0.6.0</version>
    </dependency>
  </dependencies>
</project>
