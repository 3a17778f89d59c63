#!/usr/bin/env bash
# Installs the artifacts, builds a Spring Boot project outside the checkout from the README's snippets, with and without a
# web starter, and makes a call. Your own local repository lends its libraries and gets none of ours.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
checkout=$PWD
java=${JAVA_HOME:+$JAVA_HOME/bin/}java

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/repository/io"
shopt -s nullglob
for group in "$HOME"/.m2/repository/* "$HOME"/.m2/repository/io/*; do
  path=${group#"$HOME"/.m2/repository/}
  [[ $path == io || $path == io/tightbeam ]] || ln -s "$group" "$work/repository/$path"
done

maven() { mvn --batch-mode --quiet -Dmaven.repo.local="$work/repository" "$@"; }
fail() { echo "test-release: $1" >&2 && exit 1; }
snippet() { awk -v start="\`\`\`$1" '/^```/ { inside = $0 == start; next } inside' "$checkout/README.md"; }
value() { sed -n "s|.*<$1>\(.*\)</$1>.*|\1|p" "$2"; }

maven install -Prelease -DskipTests
version=$(value version pom.xml | head -1)
for library in $(value artifactId tightbeam-bom/pom.xml | grep tightbeam- | tail -n +2); do
  for kind in .jar -sources.jar -javadoc.jar; do
    # The Rust dialect is all internal, so it has nothing to document.
    [[ $library$kind == tightbeam-rust-javadoc.jar ]] && continue
    [[ -s $work/repository/io/tightbeam/$library/$version/$library-$version$kind ]] || fail "$library has no $kind"
  done
done

mkdir -p "$work/app/src/main/java/example" "$work/app/src/main/resources"
cd "$work/app"
"$java" -jar "$checkout/tightbeam-cli/target/tightbeam-cli.jar" keys keys >/dev/null
snippet yaml >src/main/resources/application.yml
cat >pom.xml <<END
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.springframework.boot</groupId>
    <artifactId>spring-boot-starter-parent</artifactId>
    <version>$(value spring-boot.version "$checkout/pom.xml")</version>
    <relativePath/>
  </parent>
  <groupId>example</groupId>
  <artifactId>app</artifactId>
  <version>1</version>
$(snippet xml)
  <build><plugins><plugin>
    <groupId>org.springframework.boot</groupId><artifactId>spring-boot-maven-plugin</artifactId>
  </plugin></plugins></build>
  <profiles><profile><id>web</id><dependencies><dependency>
    <groupId>org.springframework.boot</groupId><artifactId>spring-boot-starter-webmvc</artifactId>
  </dependency></dependencies></profile></profiles>
</project>
END
cat >src/main/java/example/App.java <<END
package example;

import io.tightbeam.frame.Beamable;
import io.tightbeam.servlet.Exchange;
import io.tightbeam.spring.*;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;

@SpringBootApplication
public class App {
    public static void main(String[] args) {
        try (var context = SpringApplication.run(App.class, args)) {
            Receipt receipt = context.getBean(Payments.class).pay(new Payment("ada", "bob", 250));
            System.out.println(receipt + " web=" + context.getEnvironment().containsProperty("local.server.port"));
        }
    }
}

$(snippet java)
END

for web in false true; do
  rm -rf target
  if $web; then maven package -Pweb; else maven package; fi
  # shellcheck disable=SC2016
  timeout 120 "$java" -jar target/app-1.jar --server.address=127.0.0.1 --server.port=0 \
    --tightbeam.server.address=127.0.0.1 --tightbeam.server.port=0 \
    '--tightbeam.clients.bank.address=127.0.0.1:${local.tightbeam.port}' >output 2>&1 || { cat output && fail "the application failed"; }
  grep -F "Receipt[signer=CN=server, cents=250] web=$web" output || { cat output && fail "the receipt is wrong"; }
done
echo "test-release: passed"
