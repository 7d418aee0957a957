# kubectl apply -k deploy/kubernetes, once the esrp Secret exists: see docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - proxy.yaml
  - valkey.yaml
# A change to a file here renames the ConfigMap, which restarts the nodes one at a time.
configMapGenerator:
  - name: esrp
    files:
      - esrp.yaml
images:
  - name: esrp
    newName: registry.example/esrp
    newTag: 0.2.0
