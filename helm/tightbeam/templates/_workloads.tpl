{{- define "tightbeam.fullname" -}}
{{- $usual := ternary .Release.Name (printf "%s-tightbeam" .Release.Name) (contains "tightbeam" .Release.Name) -}}
{{- .Values.fullnameOverride | default $usual -}}
{{- end -}}

{{/* The label that tells this release's metrics from another's. */}}
{{- define "tightbeam.colony" -}}
{{ .Release.Namespace }}/{{ include "tightbeam.fullname" . }}
{{- end -}}

{{- define "tightbeam.selector" -}}
app.kubernetes.io/name: tightbeam
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{- define "tightbeam.labels" -}}
{{ include "tightbeam.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
helm.sh/chart: {{ printf "%s-%s" .Chart.Name .Chart.Version | replace "+" "_" }}
{{- end -}}

{{/* Takes (list ROOT NAME [LABELS]). */}}
{{- define "tightbeam.metadata" -}}
name: {{ index . 1 | quote }}
namespace: {{ (first .).Release.Namespace | quote }}
labels:
  {{- $own := ternary (last .) dict (eq (len .) 3) }}
  {{- merge (include "tightbeam.labels" (first .) | fromYaml) $own | toYaml | nindent 2 }}
{{- end -}}

{{/*
The gateway and each group of hives, as a JSON array. Each has its own values over the defaults, and also: role, group,
name, path (its place in the values), selector and neededGrace.
*/}}
{{- define "tightbeam.workloads" -}}
{{- $full := include "tightbeam.fullname" . -}}
{{- $gateway := dict "role" "gateway" "group" "gateway" "name" (printf "%s-gateway" $full) "path" "gateway" -}}
{{- $all := list (mergeOverwrite (deepCopy .Values.defaults) (deepCopy .Values.gateway) $gateway) -}}
{{- range $group, $own := .Values.hives -}}
  {{- /* A later values file removes a group by making it null. */ -}}
  {{- if $own -}}
    {{- $hive := dict "role" "hive" "group" $group "name" (printf "%s-hive-%s" $full $group) "path" (printf "hives.%s" $group) -}}
    {{- $all = append $all (mergeOverwrite (deepCopy $.Values.defaults) (dict "identity" $group) (deepCopy $own) $hive) -}}
  {{- end -}}
{{- end -}}
{{- range $all -}}
  {{- $own := dict "app.kubernetes.io/component" .role "tightbeam.io/group" .group -}}
  {{- $_ := set . "selector" (merge $own (include "tightbeam.selector" $ | fromYaml)) -}}
  {{- /* Calls drain, and then workers may take as long. 15 s cover HTTP, deregistering and the JVM's exit. */ -}}
  {{- $_ = set . "neededGrace" (add (.preStopSeconds | default 0) (mul 2 .drainSeconds) 15) -}}
{{- end -}}
{{- toJson $all -}}
{{- end -}}

{{- define "tightbeam.serverName" -}}
{{ .Values.gateway.serverName | default (printf "%s-gateway" (include "tightbeam.fullname" .)) }}
{{- end -}}

{{/* The settings that the chart decides, as flat properties. Takes (list ROOT WORKLOAD). */}}
{{- define "tightbeam.settings" -}}
{{- $root := first . -}}
{{- $w := last . -}}
{{- $redis := $root.Values.redis -}}
server.address: 0.0.0.0
server.port: {{ int $w.httpPort }}
management.server.port: {{ int $w.httpPort }}
management.endpoint.health.probes.enabled: true
tightbeam.server.address: 0.0.0.0
tightbeam.server.port: {{ int $w.port }}
tightbeam.server.drain-timeout: {{ int $w.drainSeconds }}s
tightbeam.server.trust-store: clients
{{- with include "tightbeam.profile" $root }}
tightbeam.profile: {{ . | quote }}
{{- end }}
{{- range include "tightbeam.keyFiles" . | fromJsonArray }}
{{ .property | quote }}: /etc/tightbeam/{{ .volume }}/{{ .key }}
{{- end }}
{{- if eq $w.role "gateway" }}
tightbeam.cluster.trust-store: hives
{{- else }}
{{- $gateway := include "tightbeam.workloads" $root | fromJsonArray | first }}
tightbeam.hive.clusters: {{ $gateway.name }}-headless:{{ int $gateway.port }}
tightbeam.hive.server-name: {{ include "tightbeam.serverName" $root | quote }}
tightbeam.hive.trust-store: gateways
tightbeam.hive.advertised-address: ${POD_IP}
{{- with $redis.address }}
tightbeam.server.replay-store: redis
spring.data.redis.host: {{ regexReplaceAll ":[0-9]+$" . "" | trimAll "[]" | quote }}
spring.data.redis.port: {{ regexFind "[0-9]+$" . }}
spring.data.redis.ssl.enabled: {{ $redis.tls }}
{{- with $redis.username }}
spring.data.redis.username: {{ . | quote }}
{{- end }}
{{- end }}
{{- end }}
{{- end -}}

{{/* A pod's application.yaml: defaults, the user's settings, then the chart's. Takes (list ROOT WORKLOAD). */}}
{{- define "tightbeam.application" -}}
{{- if eq (last .).role "gateway" -}}
{{- /* Hives learn of a new gateway through CoreDNS, which caches for 30 s, and look the name up every 5 s. */ -}}
tightbeam.cluster.warm-up: 40s
---
{{ end -}}
{{- with (last .).config -}}
{{ toYaml . }}
---
{{ end -}}
{{ include "tightbeam.settings" . }}
{{- end -}}
