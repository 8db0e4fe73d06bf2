# Three nodes on your own PostgreSQL and Kafka. docs/deploying.md says how to make the Secret.
apiVersion: v1
kind: ConfigMap
metadata:
  name: switchboard
data:
  QUARKUS_DATASOURCE_JDBC_URL: jdbc:postgresql://postgres:5432/switchboard
  QUARKUS_DATASOURCE_USERNAME: switchboard
  KAFKA_BOOTSTRAP_SERVERS: kafka:9092
  SWITCHBOARD_PUBLIC_URL: https://switchboard.example.com
  SWITCHBOARD_LOG_JSON: "true"
  # A stopping pod goes on answering until the load balancer has dropped it.
  QUARKUS_SHUTDOWN_DELAY: 10s
  # With no CPU limit, the JVM would size its threads and buffers for all of the machine's cores.
  JAVA_TOOL_OPTIONS: -XX:ActiveProcessorCount=2
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: switchboard
spec:
  replicas: 3
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  selector:
    matchLabels: { app.kubernetes.io/name: switchboard }
  template:
    metadata:
      labels: { app.kubernetes.io/name: switchboard }
    spec:
      terminationGracePeriodSeconds: 60
      automountServiceAccountToken: false
      # A Service named kafka would otherwise add KAFKA_* variables, which are client settings here.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: switchboard }
      containers:
        - name: switchboard
          image: registry.example.com/switchboard:0.1.0
          ports:
            - { name: http, containerPort: 8080 }
          envFrom:
            - configMapRef: { name: switchboard }
            - secretRef: { name: switchboard }
          resources:
            requests: { cpu: "1", memory: 1Gi, ephemeral-storage: 3Gi }
            limits: { memory: 1Gi }
          startupProbe:
            httpGet: { path: /q/health/live, port: http }
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: { path: /q/health/live, port: http }
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /q/health/ready, port: http }
            periodSeconds: 3
            timeoutSeconds: 3
            failureThreshold: 2
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: spool, mountPath: /tmp }
      volumes:
        # Large mails wait here, up to SWITCHBOARD_INTAKE_MAX_SPOOLED_BYTES.
        - name: spool
          emptyDir: { sizeLimit: 3Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: switchboard
spec:
  selector: { app.kubernetes.io/name: switchboard }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: switchboard
spec:
  maxUnavailable: 1
  # While PostgreSQL is away no pod is ready, and that must not block a drain.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/name: switchboard }
