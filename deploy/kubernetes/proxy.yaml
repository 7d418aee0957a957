apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: esrp
spec:
  serviceName: esrp
  replicas: 3
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app: esrp}
  template:
    metadata:
      labels: {app: esrp}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9090"
    spec:
      # Trust, fairness and replies all depend on senders' real addresses, which a pod network would translate.
      hostNetwork: true
      dnsPolicy: ClusterFirstWithHostNet
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Longer than drain-timeout.
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: esrp
          image: esrp
          ports:
            - {name: sip-udp, containerPort: 5060, protocol: UDP}
            - {name: sip-tcp, containerPort: 5060, protocol: TCP}
            - {name: admin, containerPort: 9090, protocol: TCP}
          env:
            - name: NODE_IP
              valueFrom: {fieldRef: {fieldPath: status.podIP}}
            - name: POD_NAME
              valueFrom: {fieldRef: {fieldPath: metadata.name}}
            - name: ADMIN_TOKEN
              valueFrom: {secretKeyRef: {name: esrp, key: admin-token}}
            - name: SIGNING_KEY
              valueFrom: {secretKeyRef: {name: esrp, key: signing-key}}
            - name: VALKEY_PASSWORD
              valueFrom: {secretKeyRef: {name: esrp, key: valkey-password}}
          startupProbe:
            httpGet: {path: /ready, port: admin}
            periodSeconds: 1
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /ready, port: admin}
            periodSeconds: 2
            failureThreshold: 2
          livenessProbe:
            httpGet: {path: /health, port: admin}
            periodSeconds: 5
            timeoutSeconds: 3
            failureThreshold: 3
          # No CPU limit: throttling would delay calls.
          resources:
            requests: {cpu: "2", memory: 1Gi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /etc/esrp, readOnly: true}
            - {name: state, mountPath: /var/lib/esrp}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: config, configMap: {name: esrp}}
        - {name: tmp, emptyDir: {}}
  volumeClaimTemplates:
    - metadata:
        name: state
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 5Gi}
---
# Resolves to the addresses of the nodes that are ready.
apiVersion: v1
kind: Service
metadata:
  name: esrp
spec:
  clusterIP: None
  selector: {app: esrp}
  ports:
    - {name: sip-udp, port: 5060, protocol: UDP}
    - {name: sip-tcp, port: 5060, protocol: TCP}
    - {name: admin, port: 9090, protocol: TCP}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: esrp
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: esrp}
