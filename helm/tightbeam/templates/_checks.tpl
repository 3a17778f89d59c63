{{/* What the schema cannot say: rules that join several values. */}}

{{- define "tightbeam.checkKeys" -}}
{{- $keys := .Values.keys -}}
{{- $manager := $keys.certManager -}}
{{- if $manager.enabled -}}
  {{- if $keys.existingSecret -}}
    {{- fail "keys.existingSecret and keys.certManager.enabled are both set; choose one source of keys" -}}
  {{- end -}}
  {{- if not (has .Values.profile (list "" "standard" "high")) -}}
    {{- fail (printf "cert-manager cannot issue the keys of profile '%s'; set profile to standard (P-256) or high (P-384), or use keys.existingSecret" .Values.profile) -}}
  {{- end -}}
  {{- if ge (trimSuffix "h" $manager.renewBefore | atoi) (trimSuffix "h" $manager.duration | atoi) -}}
    {{- fail (printf "keys.certManager.renewBefore is %s but must be less than duration, %s" $manager.renewBefore $manager.duration) -}}
  {{- end -}}
  {{- $users := dict -}}
  {{- range $party, $issuer := $manager.issuers -}}
    {{- if not (hasKey $keys.trust $party) -}}
      {{- fail (printf "keys.certManager.issuers.%s is set, so keys.trust.%s must say where that issuer's CA certificate is" $party $party) -}}
    {{- end -}}
    {{- $id := printf "%s/%s/%s" ($issuer.group | default "cert-manager.io") ($issuer.kind | default "Issuer") $issuer.name -}}
    {{- if hasKey $users $id -}}
      {{- fail (printf "%s and %s have the same issuer, so either could pose as the other; give each its own under keys.certManager.issuers" (get $users $id) $party) -}}
    {{- end -}}
    {{- $_ := set $users $id $party -}}
  {{- end -}}
{{- else if or $manager.clients $manager.issuers -}}
  {{- fail "keys.certManager has clients or issuers, but keys.certManager.enabled is false" -}}
{{- end -}}
{{- $users := dict -}}
{{- range list "gateways" "hives" "clients" -}}
  {{- $place := include "tightbeam.trust" (list $ .) -}}
  {{- if hasKey $users $place -}}
    {{- fail (printf "%s and %s have the same CA, so either could pose as the other; give each its own under keys.trust" (get $users $place) .) -}}
  {{- end -}}
  {{- $_ := set $users $place . -}}
{{- end -}}
{{- end -}}

{{- define "tightbeam.checkRelease" -}}
{{- $full := include "tightbeam.fullname" . -}}
{{- if not (regexMatch "^[a-z][a-z0-9-]{0,45}$" $full) -}}
  {{- fail (printf "'%s' cannot begin a Service's name, which needs a letter and then up to 45 letters, digits or hyphens; set fullnameOverride" $full) -}}
{{- end -}}
{{- $redis := .Values.redis -}}
{{- if and (not $redis.address) (or $redis.existingSecret $redis.username $redis.tls) -}}
  {{- fail "redis has settings but no address; set redis.address to host:port" -}}
{{- end -}}
{{- if gt (regexFind "[0-9]+$" $redis.address | atoi) 65535 -}}
  {{- fail (printf "redis.address is %s, but a port is at most 65535" $redis.address) -}}
{{- end -}}
{{- if and .Values.monitoring.serviceMonitor.enabled .Values.networkPolicy.enabled (not .Values.networkPolicy.monitoring) -}}
  {{- fail "The network policy would keep Prometheus out; name it under networkPolicy.monitoring" -}}
{{- end -}}
{{- if and .Values.monitoring.prometheusRule.enabled (not .Values.monitoring.serviceMonitor.enabled) -}}
  {{- fail "The alerts need the labels that the ServiceMonitor adds; set monitoring.serviceMonitor.enabled" -}}
{{- end -}}
{{- end -}}

{{/* The dotted name of every setting in a map, one on a line. Takes (list PREFIX MAP). */}}
{{- define "tightbeam.names" -}}
{{- $prefix := first . -}}
{{- range $key, $value := last . -}}
  {{- if kindIs "map" $value -}}
    {{- include "tightbeam.names" (list (printf "%s%s." $prefix $key) $value) -}}
  {{- else -}}
    {{- printf "%s%s\n" $prefix $key -}}
  {{- end -}}
{{- end -}}
{{- end -}}

{{/* A probe, Service or grace period would be wrong if config or env changed what the chart set. Takes (list ROOT WORKLOAD). */}}
{{- define "tightbeam.checkOverrides" -}}
{{- $w := last . -}}
{{- /* Spring Boot reads a name whatever its case and separators. */ -}}
{{- $taken := dict "podip" "" "springconfigadditionallocation" "" "javaopts" "javaOpts" "managementendpointswebbasepath" "" "serverservletcontextpath" "" -}}
{{- $values := dict "server.port" "httpPort" "management.server.port" "httpPort" "tightbeam.server.port" "port" "tightbeam.server.drain-timeout" "drainSeconds" -}}
{{- range $name, $_ := include "tightbeam.settings" . | fromYaml -}}
  {{- $_ := set $taken (regexReplaceAll "[^a-z0-9]" $name "") (get $values $name) -}}
{{- end -}}
{{- $names := include "tightbeam.names" (list "" $w.config) | splitList "\n" -}}
{{- range $w.env -}}
  {{- $names = append $names .name -}}
{{- end -}}
{{- range $name := $names -}}
  {{- $plain := regexReplaceAll "[^a-z0-9]" (lower $name) "" -}}
  {{- if eq $plain "tightbeamprofile" -}}
    {{- fail (printf "%s sets %s, but the keys must follow it; use the value profile" $w.path $name) -}}
  {{- else if get $taken $plain -}}
    {{- fail (printf "%s sets %s, which the chart decides; use %s.%s" $w.path $name $w.path (get $taken $plain)) -}}
  {{- else if hasKey $taken $plain -}}
    {{- fail (printf "%s sets %s, which the chart decides; remove it from config or env" $w.path $name) -}}
  {{- end -}}
{{- end -}}
{{- end -}}

{{/* Takes (list ROOT WORKLOAD). */}}
{{- define "tightbeam.checkWorkload" -}}
{{- $root := first . -}}
{{- $w := last . -}}
{{- if gt (len $w.name) 63 -}}
  {{- fail (printf "The name %s is longer than 63 characters; shorten the group's name, or set fullnameOverride" $w.name) -}}
{{- end -}}
{{- if not $w.image.repository -}}
  {{- fail (printf "%s needs an image; set %s.image.repository" $w.path $w.path) -}}
{{- end -}}
{{- if eq (int $w.port) (int $w.httpPort) -}}
  {{- fail (printf "%s has %d as both port and httpPort" $w.path (int $w.port)) -}}
{{- end -}}
{{- $grace := int $w.terminationGracePeriodSeconds -}}
{{- if and $grace (lt $grace (int $w.neededGrace)) -}}
  {{- fail (printf "%s.terminationGracePeriodSeconds is %d, but stopping can take %d; raise it, set it to 0 or lower drainSeconds" $w.path $grace (int $w.neededGrace)) -}}
{{- end -}}
{{- $memory := dig "limits" "memory" "" $w.resources | toString -}}
{{- $units := dict "" 1 "k" 1e3 "M" 1e6 "G" 1e9 "T" 1e12 "Ki" 1024 "Mi" 1048576 "Gi" 1073741824 "Ti" 1099511627776 -}}
{{- $unit := regexFind "[A-Za-z]*$" $memory -}}
{{- if lt (mulf (trimSuffix $unit $memory | float64) (get $units $unit | default 0)) (mulf 512 $units.Mi) -}}
  {{- fail (printf "%s.resources.limits.memory is '%s', but the heap is fitted to it; give at least 512Mi" $w.path $memory) -}}
{{- end -}}
{{- if $w.autoscaling.enabled -}}
  {{- if gt (int $w.autoscaling.minReplicas) (int $w.autoscaling.maxReplicas) -}}
    {{- fail (printf "%s.autoscaling.minReplicas is above maxReplicas" $w.path) -}}
  {{- end -}}
  {{- if not (or (dig "requests" "cpu" "" $w.resources) (dig "limits" "cpu" "" $w.resources)) -}}
    {{- fail (printf "%s scales by the share of its CPU request in use; set %s.resources.requests.cpu" $w.path $w.path) -}}
  {{- end -}}
{{- end -}}
{{- if $root.Values.keys.certManager.enabled -}}
  {{- if $w.retiredIdentities -}}
    {{- fail (printf "%s.retiredIdentities needs keys.existingSecret, since cert-manager keeps no earlier key" $w.path) -}}
  {{- end -}}
{{- else if and (eq $w.role "hive") (has $root.Values.gateway.identity (append $w.retiredIdentities $w.identity)) -}}
  {{- fail (printf "%s has the gateway's identity, so the gateway could read its messages; set %s.identity" $w.path $w.path) -}}
{{- end -}}
{{- if ne (len (append $w.retiredIdentities $w.identity | uniq)) (add1 (len $w.retiredIdentities)) -}}
  {{- fail (printf "%s.retiredIdentities holds '%s', which is the identity in use" $w.path $w.identity) -}}
{{- end -}}
{{- range $label, $_ := $w.podLabels -}}
  {{- if hasKey $w.selector $label -}}
    {{- fail (printf "%s.podLabels sets %s, by which the chart selects pods; remove it" $w.path $label) -}}
  {{- end -}}
{{- end -}}
{{- include "tightbeam.checkOverrides" . -}}
{{- end -}}
