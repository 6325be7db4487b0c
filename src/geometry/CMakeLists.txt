bluecap_layer()
